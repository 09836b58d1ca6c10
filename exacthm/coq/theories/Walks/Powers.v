(** * Several moves on the cube in one step *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Chains.Hitting Chains.Laws.
From ExactHM Require Import Walks.Strings Walks.SwitchParities.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Lemma flippedC N i j (x : bits N) : flipped 1 i (flipped 1 j x) = flipped 1 j (flipped 1 i x).
Proof. by apply: (@eq_from_sites _ false) => l lt_lN; rewrite !nth_flipped // addbAC. Qed.

Lemma distance_step N (x y : bits N) i : i < N ->
  distance (flipped 1 i x) y = (distance x y).+1 \/ (distance (flipped 1 i x) y).+1 = distance x y.
Proof.
move=> lt_iN; rewrite distance_flipped1 //; case: ifPn => differ; [by left | right].
by rewrite prednK // distance_gt0; apply: contraNneq differ => ->.
Qed.

Lemma odd_ones_distance N (x y : bits N) : odd (ones x + ones y) = odd (distance x y).
Proof.
rewrite (distance_nth false) !ones_nth -big_split !(big_morph odd oddD (erefl (odd 0))).
by apply: eq_bigr => i _; case: nth; case: nth.
Qed.

Local Open Scope ring_scope.

Section Powers.
Variables (R : archiRealFieldType) (N : nat).
Implicit Types x y z : bits N.
Local Notation moves := (law (@cube R N)).

Lemma law_first_flip t x y : moves t.+1 x y != 0 -> exists i : 'I_N, moves t (flipped 1 i x) y != 0.
Proof.
move=> possible; apply/existsP; apply: contraNT possible => /existsPn none.
by rewrite lawS cube_mean big1 ?mul0r // => i _; apply/eqP/negPn.
Qed.

Lemma law0_neq0 x y : moves 0 x y != 0 -> x = y.
Proof. by rewrite pnatr_eq0 eqb0 negbK => /eqP. Qed.

Lemma law_parity z t x y : moves t x y != 0 -> odd (distance y z) = odd (distance x z) (+) odd t.
Proof.
elim: t x => [x /law0_neq0->|t IH x /law_first_flip[i /IH->]]; first by rewrite addbF.
by rewrite odd_distance_flipped ?addn1 // -addbA.
Qed.

Lemma law_distance t x y : moves t x y != 0 -> (distance x y <= t)%N.
Proof.
elim: t x => [x /law0_neq0->|t IH x /law_first_flip[i /IH]]; first by rewrite distancexx.
by have := distance_step x y (ltn_ord i); lia.
Qed.

Lemma law_flip t i x y : (i < N)%N -> 0 < moves t (flipped 1 i x) y -> 0 < moves t.+1 x y.
Proof.
move=> lt_iN possible; have some_site := leq_ltn_trans (leq0n i) lt_iN.
rewrite lawS cube_mean divr_gt0 ?ltr0n // (bigD1 (Ordinal lt_iN)) // ltr_wpDr // sumr_ge0 // => j _.
exact/step_ge0/law_stochastic/cube_stochastic.
Qed.

Lemma law_two_flips t i j x : (i < N)%N -> (j < N)%N ->
  0 < moves (2 * t.+1) x (flipped 1 j (flipped 1 i x)).
Proof.
move=> lt_iN lt_jN; elim: t => [|t IH]; rewrite mulnS; apply: (law_flip lt_iN).
- by apply: (law_flip lt_jN); rewrite /= eqxx ltr01.
- by apply: (law_flip lt_iN); rewrite flippedK.
Qed.

End Powers.
