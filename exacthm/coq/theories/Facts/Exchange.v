(** * The facts about exchanges *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Walks.Strings Walks.Exchange.
From ExactHM Require Import Certificates.Language Certificates.Quantities.
From ExactHM Require Import Facts.Naturals Facts.Digits.
From ExactHM Require Facts.Stated.

Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** The facts count sites from 1. *)
Lemma sum_site_pairs (R : ringType) N (f : nat -> nat -> R) (g : nat -> nat -> nat) :
  (forall i j, f i.+1 j.+1 = (g i j)%:R) ->
  \sum_(1 <= j < N.+1) \sum_(1 <= i < j) f i j = (\sum_(j < N) \sum_(i < j) g i j)%:R.
Proof.
move=> f_eq; rewrite big_add1 big_mkord natr_sum; apply: eq_bigr => j _.
by rewrite big_add1 big_mkord natr_sum; apply: eq_bigr.
Qed.

Lemma exchange_move (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.exchange_move.
Proof.
open_fact=> N x two_sites _; split; last split.
- by rewrite (@sum_site_pairs _ _ _ (fun _ _ => 1%N)) // -count_predT count_swaps size_tuple.
- rewrite (@sum_site_pairs _ _ _ (fun i j => digit x i.+1 == digit x j.+1)) => [|i j].
    rewrite (agreeing_pairs N (fun i => digit x i.+1)).
    by rewrite count_loops ones_digits big_add1 big_mkord.
  by case: digit; case: digit; rewrite ?subrr ?subr0 ?mulr0 ?mulr1 ?addr0 ?add0r.
- by rewrite divfK // pnatr_eq0 -lt0n size_swaps size_tuple bin_gt0.
Qed.

Lemma exchange_permutes (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.exchange_permutes.
Proof.
open_fact=> N x y _ _ _ /eqP; rewrite pnatr_eq1 eqb1 !sum_digit.
by move/exchange_keeps_ones ->.
Qed.
