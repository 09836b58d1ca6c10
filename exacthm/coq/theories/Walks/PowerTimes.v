(** * Times as sums over the cube's eigenvalues

    For a walk that is a polynomial in the cube's, the time from one string to
    another is a function of the eigenvalues, summed with weights that depend only
    on the two strings. So walks can be compared term by term. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Definitions Chains.Limits Chains.Hitting Chains.Laws.
From ExactHM Require Import Walks.Strings Walks.BasicTime Walks.BasicHitting Walks.Cube.
From ExactHM Require Import Walks.SwitchParities Walks.Powers.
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

(** ** From an even distance *)

Definition opposite l := flipped N 0 l.

Lemma ones_opposite l : ones (opposite l) = (N - ones l)%N.
Proof.
apply: (canRL (addnK _)); rewrite !ones_nth -big_split -[RHS]card_ord -sum1_card.
by apply: eq_bigr => i _; rewrite nth_flipped //= add0n ltn_ord; case: nth.
Qed.

Lemma Z_opposite l x : Z (opposite l) x = (-1) ^+ ones x * Z l x.
Proof.
rewrite !Z_sites ones_nth -prodrXr -big_split; apply: eq_bigr => i _.
by rewrite nth_flipped //= add0n ltn_ord -signr_addb; case: (nth _ l _); case: nth.
Qed.

(** Opposite columns have opposite eigenvalues, and the same weight. *)
Lemma weighed_opposite x y f :
  ~~ odd (distance x y) -> weighed x y (fun c => f (- c)) = weighed x y f.
Proof.
move=> even; rewrite !weighed_all (reindex_inj (inv_inj (flippedK N 0))); apply: eq_bigr => l _.
rewrite /separation !Z_opposite mulrACA -exprD -signr_odd odd_ones_distance (negPf even) mul1r.
congr (_ * f _); rewrite ones_opposite /Statements.lambda natrB ?ones_le //.
by set m := (ones l)%:R; field; rewrite pnatr_eq0 -lt0n.
Qed.

(** So an odd power's time is a sum of terms that are even in the eigenvalue. *)
Lemma odd_power_paired k x y : odd k -> ~~ odd (distance x y) ->
  spectral_time (fun m => lambda m ^+ k) x y =
  weighed x y (fun c => ((1 - c ^+ k)^-1 + (1 + c ^+ k)^-1) / 2%:R).
Proof.
move=> odd_k even; rewrite spectral_timeE -/(weighed x y (fun c => (1 - c ^+ k)^-1)).
rewrite -[LHS](@mulfK _ 2%:R) ?pnatr_eq0 // mulr_natr mulr2n -{2}(weighed_opposite _ even).
rewrite -big_split mulr_suml; apply: eq_bigr => l _ /=.
by rewrite -mulrDr mulrA exprNn -signr_odd odd_k mulN1r opprK.
Qed.

(** Two moves in a step take half as long: the plain walk cannot arrive between them. *)
Lemma square_mean x y : ~~ odd (distance x y) ->
  mean_hitting_time (law (cube N) 2) (pred1 y) x (distance_time N 1 (distance x y) / 2%:R : R).
Proof.
have chain := cube_stochastic R some_site.
pose once := survival (@cube R N) (pred1 y); pose twice := survival (law (@cube R N) 2) (pred1 y).
have passes t (u : bits N) : ~~ odd (distance u y) ->
    \sum_v cube N u v * once t v = \sum_v cube N u v * away (cube N) (pred1 y) t v.
  move=> even; rewrite !cube_mean; congr (_ / _); apply: eq_bigr => i _.
  have /negPf off : flipped 1 i u != y.
    by rewrite -distance_gt0 odd_gt0 // odd_distance_flipped ?addn1 ?addbT.
  by case: t => [|t]; rewrite /once /= off.
have onceS t u : once t.+1 u = if u == y then 0 else \sum_v cube N u v * once t v by [].
have same t (u : bits N) : ~~ odd (distance u y) ->
    forall b : bool, once (b + t.*2)%N u = twice t u.
  elim: t u => [|t IH] u even b.
    by case: b => //; rewrite (onceS 0%N) passes // average_const.
  rewrite doubleS !addnS onceS passes // -sum_mulA.
  congr (if _ then _ else _); apply: eq_bigr => v _.
  have -> : \sum_w cube N u w * cube N w v = law (cube N) 2 u v :> R.
    by apply: eq_bigr => w _; rewrite -[in LHS](law1 _ w).
  have [->|/(law_parity y) parity] := eqVneq (law (cube N) 2 u v) (0 : R); first by rewrite !mul0r.
  by congr (_ * _); apply: IH; rewrite parity addbF.
move=> even; have halves n : \sum_(t < n) twice t x = 2%:R^-1 * \sum_(t < n.*2) once t x.
  elim: n => [|n IH]; first by rewrite !big_ord0 mulr0.
  rewrite doubleS !big_ord_recr IH (same n x even false) (same n x even true) /=.
  by field.
apply: eq_tends_to (fun n => esym (halves n)) _; rewrite mulrC; apply: tends_toZ.
move=> e /(cube_mean_time some_site y x)[n0 close]; exists n0 => n late.
by apply: close; lia.
Qed.

End Times.
