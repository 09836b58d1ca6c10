(** * Times as sums over the cube's eigenvalues

    For a walk that is a polynomial in the cube's, the time from one string to
    another is a function of the eigenvalues, summed with weights that depend only
    on the two strings. So walks can be compared term by term. *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Chains.Hitting Chains.Laws.
From ExactHM Require Import Walks.Strings Walks.BasicTime Walks.BasicHitting Walks.Cube.
From ExactHM Require Import Walks.SwitchParities.
From ExactHM Require Import Walks.Fourier Walks.FourierSpectra Walks.FourierHitting Walks.OneToK.
From ExactHM Require Statements.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Times.
Variables (R : archiRealFieldType) (N : nat).
Implicit Types l x y : bits N.
Local Notation Z := (@Zmatrix R).
Local Notation lambda := (Statements.lambda R N).

(** 2 if column [l] of Z tells the strings apart, and else 0. *)
Definition separation l x y := 1 - Z l x * Z l y.

Definition weighed x y (f : R -> R) :=
  \sum_(l : bits N | ones l != 0%N) separation l x y * f (lambda (ones l)).

Lemma separation_ge0 l x y : 0 <= separation l x y.
Proof.
rewrite subr_ge0 (le_trans (ler_norm _)) // -(@expr_le1 _ 2) // -normrX exprMn !Z_square.
by rewrite mulr1 normr1.
Qed.

Lemma separating_column x y : (0 < distance x y)%N ->
  exists2 l : bits N, ones l = 1%N & separation l x y = 2%:R.
Proof.
rewrite (distance_nth false) lt0n sum_nat_eq0 => /forallPn[i]; rewrite /= eqb0 negbK => differ.
exists (flipped 1 i (word N xpred0)); first by rewrite -distance_zeros distance_neighbour.
rewrite /separation Z_sym (Z_sym _ _ y) !Z_flipped !Z_zeros !mulr1 -signr_addb -negb_eqb differ.
by rewrite opprK.
Qed.

Lemma lambda_range l : ones l != 0%N ->
  let c := lambda (ones l) in [/\ 0 <= 1 + c, 0 < 1 - c & 0 < 2%:R + c].
Proof.
move=> some c; have := norm_lambda R (ones_le l); rewrite ler_norml -/c => /andP[above below].
have above_m1 : 0 <= 1 + c by rewrite -lerBlDl sub0r.
split=> //; last by rewrite -addrA ltr_wpDr ?ltr01.
by rewrite subr_gt0 lt_neqAle below lambda_neq1 // lt0n some ones_le.
Qed.

Lemma spectral_timeE (c : nat -> R) x y :
  spectral_time c x y = \sum_(l : bits N | ones l != 0%N) separation l x y / (1 - c (ones l)).
Proof. by apply: eq_bigr => l _; rewrite Z_square. Qed.

Lemma weighed_all x y f : weighed x y f = \sum_l separation l x y * f (lambda (ones l)).
Proof.
rewrite [LHS]big_mkcond; apply: eq_bigr => l _; case: eqP => // constant.
by rewrite /separation !Z_constant // mulr1 subrr mul0r.
Qed.

Hypothesis some_site : (0 < N)%N.

Lemma law_spectral t x y :
  \sum_(l : bits N) Z l x * Z l y * lambda (ones l) ^+ t = 2%:R ^+ N * law (cube N) t x y.
Proof.
under eq_bigr => l _ do rewrite mulrC mulrA -(scales_law t (cube_scales R l some_site)) mulr_suml.
rewrite exchange_big -[law _ _ _ _](sum_pointr y) mulr_sumr; apply: eq_bigr => z _ /=.
rewrite mulrCA -Z_orthogonal mulr_sumr; apply: eq_bigr => l _.
by rewrite !(Z_sym _ l) mulrA.
Qed.

Lemma weighed_power t x y :
  weighed x y (fun c => c ^+ t) = 2%:R ^+ N * (law (cube N) t x x - law (cube N) t x y).
Proof.
rewrite weighed_all mulrBr -!law_spectral -sumrB; apply: eq_bigr => l _.
by rewrite -mulrBl -expr2 Z_square.
Qed.

Lemma weighed_one x y : x != y -> weighed x y (fun=> 1) = 2%:R ^+ N.
Proof. by move/negPf=> differ; rewrite [LHS](weighed_power 0) /= eqxx differ subr0 mulr1. Qed.

Lemma weighed_lambda x y : weighed x y id = - (2%:R ^+ N * cube N x y).
Proof.
rewrite [LHS](weighed_power 1) !law1 (cube_neighbours R some_site x x).
by rewrite distancexx mul0r sub0r mulrN.
Qed.

Lemma odd_power_neq1 k m : odd k -> (0 < m <= N)%N -> lambda m ^+ k != 1.
Proof.
move=> odd_k inner; have [negative|nonnegative] := ltP (lambda m) 0.
  by rewrite lt_eqF // (lt_trans _ ltr01) // exprn_odd_lt0.
by rewrite (pexpr_eq1 (odd_gt0 odd_k)) ?lambda_neq1.
Qed.

Lemma odd_power_mean k x y : odd k ->
  mean_hitting_time (law (cube N) k) (pred1 y) x (spectral_time (fun m => lambda m ^+ k) x y).
Proof.
move=> odd_k; apply: spectral_mean => [|l|m]; last exact: odd_power_neq1.
- exact/law_stochastic/cube_stochastic.
- exact/scales_law/cube_scales.
Qed.

Lemma cube_spectral_time x y : distance_time N 1 (distance x y) = spectral_time lambda x y.
Proof.
rewrite -cube_hitting_time //; apply: spectral_hitting_time => [|l|]; last exact: lambda_neq1.
- exact: cube_stochastic.
- exact: cube_scales.
Qed.

End Times.
