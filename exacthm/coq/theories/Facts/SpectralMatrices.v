(** * The facts about the matrices Z, L, E and R

    They restate the definitions, with the strings numbered by their digits. *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Walks.Strings Walks.Fourier.
From ExactHM Require Import Certificates.Language Certificates.Quantities.
From ExactHM Require Import Facts.Naturals Facts.Digits.
From ExactHM Require Facts.Stated.

Import GRing.Theory.
Local Open Scope ring_scope.

Lemma empty_string (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.empty_string.
Proof. by open_fact=> -[] d; evaluate; case: d. Qed.

Lemma Z_blocks (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.Z_blocks.
Proof.
open_fact=> N a b i l le_a1 le_b1 i_small l_small.
rewrite !digits_block // Z_cons signrE -mul2n -!natrM; congr ((1 - _%:R) * _).
by case: a le_a1 => [|[]]; case: b le_b1 => [|[]].
Qed.

Lemma L_blocks (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.L_blocks.
Proof.
open_fact=> N a d i le_a1 small; case: d => d; last by evaluate; rewrite mulr0.
have [le_ad|lt_da] := leqP a d; evaluate; rewrite digits_block //.
- by case: a d le_a1 le_ad => [|[]] [|d] //; rewrite subn1.
- by rewrite mulr0; case: a d le_a1 lt_da => [|[]] [|d].
Qed.

Lemma E_blocks (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.E_blocks.
Proof.
open_fact=> N a b d i j le_a1 le_b1 i_small j_small.
have [differ differE ->] : exists2 differ : nat,
    ((a == 1%N) != (b == 1%N)) = differ :> nat & (a%:R - b%:R) ^+ 2 = differ%:R :> R.
  eexists; first reflexivity.
  case: a b le_a1 le_b1 => [|[]] [|[]] // _ _;
    by rewrite ?subrr ?subr0 ?sub0r ?sqrrN ?expr1n ?expr0n.
move: differE; case: d => d; last by evaluate.
have [fits|too_far] := leqP differ d; evaluate; rewrite !digits_block // distance_cons => ->.
- by rewrite -(eqn_add2l differ _ (d - differ)) subnKC.
- by rewrite gtn_eqF // ltn_addr.
Qed.

Lemma sum_string_pairs (R : archiRealFieldType) N d (F : bits N -> bits N -> R) :
  \sum_(x : bits N) \sum_(y : bits N | distance x y == d) F x y =
  \sum_(0 <= i < 2 ^ N) \sum_(0 <= j < 2 ^ N)
     (distance (digits N i) (digits N j) == d)%:R * F (digits N i) (digits N j).
Proof.
rewrite -big_digits; apply: eq_bigr => i _.
by rewrite big_mkcond -big_digits; apply: eq_bigr => j _; rewrite mulr_natl mulrb.
Qed.

Lemma R_entries (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.R_entries.
Proof.
open_fact=> N d l _ _ _; rewrite /Rmatrix sum_string_pairs; apply: eq_bigr => i _.
by rewrite mulr_sumr; apply: eq_bigr => j _; rewrite mulrCA.
Qed.

Lemma pair_average (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.pair_average.
Proof. by open_fact=> N d k _ _ _ _; rewrite sum_string_pairs. Qed.
