(** * A cycle of switch 1-2, from the target back to it

    Here one bit switches at the target, as Definition 11 is printed. So the first
    two steps switch one bit each, and from then on the parities follow the walk on
    the smaller cube. The length of the cycle and its visits give the stationary law. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Definitions Chains.Solutions Chains.Hitting Chains.Laws.
From ExactHM Require Import Chains.Stationary Chains.Stopping Chains.Visits Walks.Strings.
From ExactHM Require Import Walks.Cube Walks.BasicTime Walks.CubeTimes Walks.SwitchParities.
From ExactHM Require Import Walks.Switch Walks.SwitchTimes.
From ExactHM Require Statements.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Lemma distance_thresholds n i j :
  i <= n -> j <= n -> distance (threshold n i) (threshold n j) = (j - i) + (i - j).
Proof.
rewrite distance_word => le_in le_jn.
suff -> m : \sum_(l < m) ((i <= l) != (j <= l)) = minn m (maxn i j) - minn i j by lia.
by elim: m => [|m IH]; rewrite ?big_ord0 ?big_ord_recr /= ?IH; lia.
Qed.

Lemma pair_distanceE N (target x y : bits N) :
  Statements.pair_distance x y = distance (parities target x) (parities target y).
Proof.
rewrite /Statements.pair_distance size_tuple distance_word.
have prefix j : j <= N ->
    odd (distance (take j x) (take j y)) = parity target x j (+) parity target y j.
  elim: j => [|j IH] lt_jN; first by rewrite !take0 !parity0.
  rewrite !(take_nth false) ?size_tuple // /distance zip_rcons ?size_take ?size_tuple //.
  rewrite -cats1 count_cat oddD IH 1?ltnW // !parityS /= addn0 oddb negb_eqb.
  by rewrite [RHS]addbACA (addbACA (nth false x j)) addbb addbF.
case: N target x y prefix => [|n] target x y prefix; first by rewrite !big_ord0.
rewrite big_ord_recl !take0; apply: eq_bigr => j _.
by rewrite prefix ?negb_eqb // ltnW.
Qed.

Lemma parities_two_flips N (target : bits N) i j : i < N -> j < N ->
  ones (parities target (flipped 1 j (flipped 1 i target))) = (j - i) + (i - j).
Proof.
move=> lt_iN lt_jN; rewrite -(@distance_thresholds N.-1) ?ones_word ?distance_word; try lia.
apply: eq_bigr => -[l proper] _ /=; rewrite !parity_flipped ?parity_target; lia.
Qed.

Local Open Scope ring_scope.

(** Of the pairs of [N] sites, 2 (N - m) are [m] apart. *)
Lemma sum_gaps (R : comRingType) N (f : nat -> R) : f 0%N = 0 ->
  \sum_(i < N) \sum_(j < N) f ((j - i) + (i - j))%N = 2%:R * \sum_(1 <= m < N) (N - m)%:R * f m.
Proof.
move=> f0; have -> : \sum_(1 <= m < N) (N - m)%:R * f m = \sum_(m < N.+1) (N - m)%:R * f m.
  rewrite big_ord_recr /= subnn mul0r addr0 -(big_mkord predT (fun m => (N - m)%:R * f m)).
  by case: N => [|N]; [rewrite !big_geq | rewrite [RHS]big_ltn // f0 mulr0 add0r].
elim: N => [|N IH]; first by rewrite big_ord0 big_ord1 mul0r mulr0.
rewrite big_ord_recl big_ord_recl f0 add0r; under [X in _ + X]eq_bigr do rewrite big_ord_recl.
rewrite big_split IH [in RHS]big_ord_recr /= subnn mul0r addr0.
under [in RHS]eq_bigr => m _ do rewrite (subSn (leq_ord m)) mulrSr mulrDl mul1r.
rewrite big_split /= [\sum_(i < N.+1) f i]big_ord_recl f0.
under eq_bigr do rewrite sub0n subn0 addn0.
under [X in _ + (X + _)]eq_bigr do rewrite sub0n subn0 add0n.
by rewrite add0r mulrDr addrA addrC [X in _ = _ + X]mulr_natl.
Qed.

Section Cycle.
Variables (R : archiRealFieldType) (n : nat) (target : bits n.+1).
Implicit Types x y : bits n.+1.
Local Notation P := (@switch12 R n.+1 1 target).
Local Notation dist x := (distance x target).
Local Notation visits := (visits P (pred1 target)).

Let fits : (1 <= 1 <= n.+1)%N := isT.
Let chain : stochastic P := switch12_stochastic R target fits.
Let reach : reaches P (pred1 target) := switch12_reaches R target fits.

(** Where the walk is after two steps. *)
Definition two_flips i j := flipped 1 j (flipped 1 i target).

(** The time between two even strings, if two bits switched at the target too. *)
Definition even_time x y : R :=
  distance_time n 1 (distance (parities target x) (parities target y)).

Lemma two_flips_even (i j : 'I_n.+1) : ~~ odd (dist (two_flips i j)).
Proof. by rewrite !odd_distance_flipped ?addn1 ?distancexx. Qed.

Lemma switch12_near x y : (dist x <= 1)%N -> P x y = cube n.+1 x y.
Proof. by rewrite switch12E; case: (dist x) => [|[|d]]. Qed.

(** The first two steps, for a total [f] to which each string adds its [cost]. *)
Lemma two_steps (cost f : bits n.+1 -> R) :
  (forall x, x != target -> f x = cost x + \sum_y P x y * f y) ->
  \sum_y P target y * f y = \sum_y cube n.+1 target y * cost y +
    (\sum_(i < n.+1) \sum_(j < n.+1) f (two_flips i j)) / n.+1%:R ^+ 2.
Proof.
move=> step; under eq_bigr do rewrite switch12_near ?distancexx //.
rewrite !cube_mean expr2 invfM mulrA -mulrDl; congr (_ / _).
rewrite mulr_suml -big_split; apply: eq_bigr => i _.
have near := distance_neighbour target (ltn_ord i).
rewrite step -?distance_gt0 ?near //; under eq_bigr do rewrite switch12_near ?near //.
by rewrite cube_mean.
Qed.

Theorem cycle_length : return_time P (pred1 target) target =
  2%:R + (\sum_(i < n.+1) \sum_(j < n.+1) distance_time n 1 ((j - i) + (i - j))) / n.+1%:R ^+ 2.
Proof.
rewrite /return_time (@two_steps (fun=> 1)) => [|x]; last first.
  by rewrite -distance_gt0; apply: time_step.
rewrite (average_const (cube_stochastic R _)) // addrA; congr (_ + _ / _).
apply: eq_bigr => i _; apply: eq_bigr => j _.
by rewrite time_even ?two_flips_even // parities_two_flips.
Qed.

Theorem cycle_visitsE y : cycle_visits P target y =
  (y == target)%:R + (dist y == 1%N)%:R / n.+1%:R +
  (\sum_(i < n.+1) \sum_(j < n.+1) visits (two_flips i j) y) / n.+1%:R ^+ 2.
Proof.
rewrite /cycle_visits (@two_steps (fun x => (x == y)%:R)) => [|x /negPf off].
  by rewrite sum_pointr cube_neighbours // distanceC eq_sym addrA.
by rewrite (visits_first_step chain reach) /= off.
Qed.

(** From an even string the walk keeps to even ones, so their equations fix the visits. *)
Lemma even_visits y (f : bits n.+1 -> R) : f target = 0 ->
  (forall x, ~~ odd (dist x) -> (1 < dist x)%N -> f x = (x == y)%:R + \sum_z P x z * f z) ->
  forall x, ~~ odd (dist x) -> visits x y = f x.
Proof.
move=> f0 step x even_x; apply/eqP; rewrite -subr_eq0 -normr_le0 -[X in `|X|]subr0.
rewrite -[X in `|X - _|]subr0 -{1}(mul0r (hitting_time P (pred1 target) x)); move: x even_x.
apply: (optional_stopping (class := fun x => ~~ odd (dist x)) chain reach).
- by move=> x z even_x /(even_far even_x) far /(switch12_parity_far fits far)->.
- by move=> _ _ /eqP->; rewrite (visits_first_step chain reach) /= eqxx f0 !subrr normr0.
move=> x even_x off; rewrite (visits_first_step chain reach) (negPf off).
rewrite step ?even_far // opprD addrACA subrr -sumrB.
by under eq_bigr do rewrite -mulrBr.
Qed.

Theorem visits_odd x y : ~~ odd (dist x) -> odd (dist y) -> visits x y = 0.
Proof.
move=> even_x odd_y; apply: (@even_visits y (fun=> 0)) even_x => // {}x even_x _.
by rewrite average_const // addr0; case: eqP even_x => // ->; rewrite odd_y.
Qed.

Theorem visits_even x y : ~~ odd (dist x) -> ~~ odd (dist y) ->
  visits x y = (even_time x target + even_time target y - even_time x y) / 2%:R ^+ n.
Proof.
move=> even_x even_y; move: x even_x; apply: even_visits => [|x even_x far].
  by rewrite addrK /even_time distancexx distance_time0 mul0r.
have n_gt0 : (0 < n)%N := leq_trans far (distance_le x target).
have fall (z : bits n.+1) : ~~ odd (dist z) ->
    \sum_u P x u * even_time u z = even_time x z - 1 + 2%:R ^+ n * (x == z)%:R.
  move=> even_z.
  rewrite (@switch12_mean_far _ _ _ _ _ (fun u => distance_time n 1 (distance u _))) //.
  rewrite cube_time_mean //; congr (_ + _ * (nat_of_bool _)%:R); apply/eqP/eqP => [|-> //].
  by apply: parities_inj; rewrite (negPf even_x) (negPf even_z).
under eq_bigr do rewrite mulrA mulrBr mulrDr.
rewrite -mulr_suml sumrB big_split /= !fall ?distancexx // average_const //.
rewrite -(distance_eq0 x target) (gtn_eqF (ltnW far)) /=.
by set strings := 2%:R ^+ n; field; rewrite expf_neq0 // (pnatr_eq0 _ 2).
Qed.

Let stat := stationary_law_stationary chain (switch12_leads_to_target R target fits).

Lemma switch12_kac : stationary_law P target * return_time P (pred1 target) target = 1.
Proof. by rewrite -(kac_formula chain stat reach) big_pred1_eq. Qed.

Lemma switch12_cycle_formula y :
  stationary_law P y = stationary_law P target * cycle_visits P target y.
Proof. exact: cycle_formula. Qed.

Lemma cycle_length_by_gaps : return_time P (pred1 target) target =
  2%:R + 2%:R * (\sum_(1 <= m < n.+1) (n.+1 - m)%:R * distance_time n 1 m) / n.+1%:R ^+ 2.
Proof. by rewrite cycle_length sum_gaps ?distance_time0. Qed.

Lemma cycle_visits_odd y : odd (dist y) -> cycle_visits P target y = (dist y == 1%N)%:R / n.+1%:R.
Proof.
move=> odd_y; rewrite cycle_visitsE -distance_eq0 (gtn_eqF (odd_gt0 odd_y)) add0r.
rewrite big1 ?mul0r ?addr0 // => i _.
by apply: big1 => j _; rewrite visits_odd ?two_flips_even.
Qed.

Lemma cycle_visits_even y : ~~ odd (dist y) -> cycle_visits P target y = (y == target)%:R +
  (\sum_(i < n.+1) \sum_(j < n.+1) let u := two_flips i j in
     even_time u target + even_time target y - even_time u y) / (n.+1%:R ^+ 2 * 2%:R ^+ n).
Proof.
move=> even_y; have /negPf far : dist y != 1%N by apply: contraNneq even_y => ->.
rewrite cycle_visitsE far mul0r addr0 [X in _ = _ + _ / X]mulrC [in RHS]invfM [in RHS]mulrA.
congr (_ + _ / _); rewrite mulr_suml; apply: eq_bigr => i _.
by rewrite mulr_suml; apply: eq_bigr => j _; rewrite visits_even ?two_flips_even.
Qed.

Lemma cycle_visits_target : cycle_visits P target target = 1.
Proof.
rewrite cycle_visits_even ?distancexx // eqxx big1 ?mul0r ?addr0 // => i _.
by apply: big1 => j _; rewrite /= addrC addKr /even_time distancexx distance_time0.
Qed.

Theorem switch12_cycle_law y :
  stationary_law P y = cycle_visits P target y / return_time P (pred1 target) target.
Proof. by rewrite switch12_cycle_formula mulrC (mulr1_eq (etrans (mulrC _ _) switch12_kac)). Qed.

End Cycle.
