(** * Facts about the hitting times of the simple walk *)

From mathcomp Require Import all_ssreflect all_algebra ring.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Walks.BasicTime Certificates.Language Certificates.Quantities.
From ExactHM Require Import Facts.Naturals Facts.DistanceValues.
From ExactHM Require Facts.Stated.

Import Order.Theory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

Lemma arrived (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.arrived.
Proof. by open_fact=> N s some_site s_gt1; rewrite HE // distance_time0. Qed.

Lemma first_step (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.first_step.
Proof.
open_fact=> N [|d] s // s_gt1 _ lt_dN; have some_site := leq_ltn_trans (leq0n d) lt_dN.
have others : 0 < s%:R - 1 :> R by rewrite subr_gt0 ltr1n.
rewrite downE // upE // !HE // !distance_time_step mulrAC increment_recursion // natrB //.
by field; rewrite pnatr_eq0 -lt0n some_site gt_eqF.
Qed.

Lemma strong_markov (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.strong_markov.
Proof.
open_fact=> N d d_gt0 le_dN; have some_site := leq_trans d_gt0 le_dN.
by rewrite !HE // nearE ?d_gt0 // addrK subrK.
Qed.

Lemma two_class_first_step (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.two_class_first_step.
Proof.
open_fact=> N a b [|d] // a_gt0 b_gt0 _ lt_dN; have some_site := leq_ltn_trans (leq0n d) lt_dN.
rewrite !HclassE // distance_time0 mulr0; split=> //.
rewrite -!mulrBr !distance_time_step mulrACA increment_recursion ?divr_gt0 ?ltr0n // natrB //.
by field; rewrite !pnatr_eq0 -!lt0n a_gt0 b_gt0.
Qed.
