(** * The matrix of the cube's hitting times *)

From mathcomp Require Import all_ssreflect all_algebra ring.
From ExactHM Require Import Compatibility Definitions Chains.Hitting.
From ExactHM Require Import Walks.Strings Walks.Cube Walks.BasicTime Walks.BasicHitting.
From ExactHM Require Statements.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Times.
Variables (R : archiRealFieldType) (N : nat).
Local Notation time x y := (distance_time N (1 : R) (distance x y)).

Lemma cube_timeE d : Statements.cube_time R N d = distance_time N 1 d.
Proof.
apply: eq_bigr => i _; rewrite /increment expr1n mulr1.
by under [in RHS]eq_bigr do rewrite expr1n mulr1.
Qed.

(** The first-step equation, at the target too. *)
Lemma cube_time_mean (target x : bits N) : (0 < N)%N ->
  \sum_y cube N x y * time y target = time x target - 1 + 2%:R ^+ N * (x == target)%:R.
Proof.
move=> some_site; have [->|/negPf off] := eqVneq x target; last first.
  by rewrite [in RHS](cube_first_step R some_site target x) /= off mulr0 addr0 addrC addKr.
rewrite cube_distance_mean // distancexx distance_time0 distance_time1 -[1 + 1]/(2%:R) /=.
by field; rewrite pnatr_eq0 -lt0n.
Qed.

(** The increments fall, and the recursion bounds the sum of all but the first. *)
Lemma cube_time_lt d : (0 < N)%N -> distance_time N 1 d < 2%:R * 2%:R ^+ N :> R.
Proof.
case: N => // n _; rewrite -distance_time_min.
apply: le_lt_trans (distance_time_le _ ltr01 (geq_minr _ _)) _.
have first : increment n.+1 1 0 < 2%:R ^+ n.+1 :> R by rewrite increment0 gtrDl oppr_lt0 ltr01.
rewrite /distance_time big_ord_recl mulr_natl mulr2n ltrD //; apply: le_lt_trans first.
rewrite -[X in _ <= X]mul1r (@increment_recursion _ _ 1 ltr01 0) // mul1r subn1 ler_wpDl ?ler0n //.
rewrite mulr_natl -[X in _ *+ X]card_ord -sumr_const.
by apply: ler_sum => i _; apply: increment_le; rewrite ?ltr01.
Qed.

End Times.
