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

End Times.
