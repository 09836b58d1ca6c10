(** * Section 4.4: the variance of the basic walk's hitting time *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Definitions Chains.Solutions Chains.Limits Chains.Hitting.
From ExactHM Require Import Walks.Strings Walks.Basic Walks.BasicTime Walks.BasicHitting.
From ExactHM Require Statements.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section SecondMoment.
Context {R : archiRealFieldType} {T : finType} {P : T -> T -> R} {target : pred T}.
Hypotheses (chain : stochastic P) (reach : reaches P target).
Local Notation time := (hitting_time P target).

(** The mean of T^2 + c T after one step is that of T^2 + (c + 2) T, so the induction is over all
    [c]. Its error shrinks geometrically. *)
Lemma second_moment (m : T -> R) :
  (forall x, m x = if target x then 0 else 2%:R * time x - 1 + \sum_y P x y * m y) ->
  forall x, tends_to (fun n => \sum_(t < n) (2 * t + 1)%:R * survival P target t x) (m x).
Proof.
move=> solves; have [q /andP[q_ge0 q_lt1] contracts] := hitting_time_contracts chain reach.
have time_ge0 := hitting_time_ge0 chain reach; have step := hitting_time_first_step chain reach.
have [lt_qp lt_p1] := midf_lt q_lt1; set p := (q + 1) / _ in lt_qp lt_p1.
have p_ge0 : 0 <= p := le_trans q_ge0 (ltW lt_qp).
have gap : 0 < p - q by rewrite subr_gt0.
pose K := 2%:R * q / (p - q) + \sum_x `|m x|.
have share_ge0 : 0 <= 2%:R * q / (p - q) by rewrite divr_ge0 ?mulr_ge0 ?ler0n // ltW.
have K_ge0 : 0 <= K by rewrite addr_ge0 ?sumr_ge0.
suff error n c x :
    `|\sum_(t < n) (2 * t + 1 + c)%:R * survival P target t x - (m x + c%:R * time x)|
    <= (K + c%:R) * p ^+ n * time x.
  move=> x; apply: (@tends_to_geometrically _ _ _ (K * time x) p) => [|n]; first by rewrite p_ge0.
  by have := error n 0%N x; under eq_bigr do rewrite addn0; rewrite mul0r !addr0 mulrAC.
elim: n c x => [|n IH] c x; have [on|/negPf off] := boolP (target x).
- by rewrite big_ord0 solves step on !mulr0 addr0 subrr normr0.
- rewrite big_ord0 sub0r normrN mulr1 mulrDl (le_trans (ler_normD _ _)) // lerD //.
    apply: le_trans (ler_peMr K_ge0 _); last by rewrite step off lerDl average_ge0.
    by rewrite ler_wpDl // (bigD1 x) //= lerDl sumr_ge0.
  by rewrite ger0_norm // mulr_ge0 ?ler0n.
- rewrite big1 => [|[[|t] _] _ /=]; rewrite ?on ?mulr0 //.
  by rewrite solves step on !mulr0 addr0 subrr normr0.
have -> : \sum_(t < n.+1) (2 * t + 1 + c)%:R * survival P target t x - (m x + c%:R * time x) =
    \sum_y P x y * (\sum_(t < n) (2 * t + 1 + c.+2)%:R * survival P target t y
                    - (m y + c.+2%:R * time y)).
  under [RHS]eq_bigr do rewrite mulrBr mulrDr (mulrCA _ c.+2%:R) mulr_sumr.
  rewrite sumrB big_split -mulr_sumr exchange_big big_ord_recl solves (step x) /= off.
  set later := \sum_(t < n) _; set later' := \sum_(t < n) _; have -> : later' = later.
    apply: eq_bigr => t _; rewrite mulr_sumr; apply: eq_bigr => y _.
    by rewrite mulrCA /bump; congr (_%:R * _); clear; lia.
  by set moment := \sum_y _ * m y; set mean := \sum_y _ * time y; ring.
apply: le_trans (ler_norm_sum _ _ _) _.
under eq_bigr do rewrite normrM (ger0_norm (step_ge0 chain _ _)).
apply: le_trans (ler_average chain x (IH c.+2)) _; under eq_bigr do rewrite mulrCA.
rewrite -mulr_sumr; apply: le_trans (ler_wpM2l _ (contracts x (negbT off))) _.
  by rewrite mulr_ge0 ?exprn_ge0 // addr_ge0 ?ler0n.
rewrite mulrA ler_wpM2r // exprS mulrA mulrAC ler_wpM2r ?exprn_ge0 //.
rewrite -[c.+2]addn2 natrD addrA [X in X <= _]mulrDl -lerBrDl -mulrBr -ler_pdivrMr //.
by rewrite ler_wpDr ?ler0n // lerDl sumr_ge0.
Qed.

End SecondMoment.

Section Variance.
Variables (R : archiRealFieldType) (N : nat).
Implicit Type r : R.

(** On r + 1 letters, the variance of the time from distance i + 1 to i, if [rest] is N - i. *)
Fixpoint spread r rest i : R :=
  if rest is rest.+1 then
    r * rest%:R * (spread r rest i.+1 + (increment N r i.+1 + 1) ^+ 2) / i.+1%:R
    + (increment N r i - 1) ^+ 2 + (r - 1)
  else 0.

Definition variance r d := \sum_(i < d) spread r (N - i) i.

Lemma basic_variance (A : finType) (target x : N.-tuple A) : (0 < N)%N -> (1 < #|A|)%N ->
  Statements.has_variance R (basic A N) (pred1 target) x
    (variance (#|A|%:R - 1) (distance x target)).
Proof.
move=> some_site two_letters; eexists; first exact: basic_mean_time.
have reach := @basic_reaches R A N (pred1 target) target (eqxx _).
move: x; apply: (second_moment (basic_stochastic R some_site two_letters) reach) => x.
rewrite basic_hitting_time //; set r := #|A|%:R - 1.
have r_gt0 : 0 < r by rewrite subr_gt0 ltr1n.
rewrite (basic_distance_mean _ _ (fun d => variance r d + distance_time N r d ^+ 2)) // -/r.
rewrite /= -distance_eq0; case: distance (distance_le x target) => [_|d lt_dN] /=.
  by rewrite /variance big_ord0 distance_time0 expr0n addr0.
rewrite /variance !big_ord_recr !distance_timeS -(subnSK lt_dN) /=.
have d_neq0 : d.+1%:R != 0 :> R by rewrite pnatr_eq0.
rewrite (canRL (mulKf d_neq0) (increment_recursion r_gt0 lt_dN)) natrB //.
move: d.+1%:R d_neq0 (distance_time _ _ _) (increment _ _ _) (spread _ _ _).
move=> e e_neq0 time next far.
set before := \sum_(i < d) _; move: r r_gt0 before => r /lt0r_neq0 r_neq0 before.
by field; rewrite e_neq0 r_neq0 pnatr_eq0 -lt0n some_site.
Qed.

Section Letters.
Variables (r r' : R).
Hypotheses (r_ge1 : 1 <= r) (more : r < r').
Let r_gt0 : 0 < r := lt_le_trans ltr01 r_ge1.

Lemma increment_ge1 i : (i < N)%N -> 1 <= increment N r i.
Proof.
move=> lt_iN; rewrite -(ler_pM2l (ltr0Sn _ i)) increment_recursion // mulrC.
by rewrite ler_pM ?ler01 ?ler0n // ler_wpDr ?ler_nat // mulr_ge0 ?ler0n ?increment_ge0.
Qed.

Lemma increment_letters i : increment N r i <= increment N r' i.
Proof.
have [n] := ubnP (N - i); elim: n i => // n IH i near.
have [beyond|lt_iN] := leqP N i; first by rewrite !increment_beyond.
rewrite -(ler_pM2l (ltr0Sn _ i)) !increment_recursion ?(lt_trans r_gt0 more) //.
apply: ler_pM (ltW r_gt0) _ (ltW more) _.
  by rewrite addr_ge0 ?(mulr_ge0 _ (increment_ge0 _ _ _)) ?ler0n.
by rewrite lerD2l ler_wpM2l ?ler0n // IH //; lia.
Qed.

Lemma spread_ge0 rest i : 0 <= spread r rest i.
Proof.
elim: rest i => // rest IH i; apply: addr_ge0 (addr_ge0 _ (sqr_ge0 _)) _; last by rewrite subr_ge0.
by rewrite divr_ge0 ?(mulr_ge0 _ (addr_ge0 (IH _) (sqr_ge0 _))) ?mulr_ge0 ?ler0n // ltW.
Qed.

Lemma spread_letters rest i : (i + rest.+1 <= N)%N -> spread r rest.+1 i < spread r' rest.+1 i.
Proof.
have squares (a b : R) : 0 <= a -> a <= b -> a ^+ 2 <= b ^+ 2 by move=> *; apply: ler_pM.
have step m j : (j < N)%N ->
    spread r m j.+1 <= spread r' m j.+1 -> spread r m.+1 j < spread r' m.+1 j.
  move=> lt_jN later; rewrite /= addrC [X in _ < X]addrC; apply: ltr_leD.
    by rewrite ![_ - 1]addrC ltrD2l.
  apply: lerD; last by rewrite squares ?subr_ge0 ?increment_ge1 // lerD2r increment_letters.
  rewrite ler_pM2r ?invr_gt0 ?ltr0n //; apply: ler_pM.
  - by rewrite mulr_ge0 ?ler0n // ltW.
  - by rewrite addr_ge0 ?spread_ge0 ?sqr_ge0.
  - by rewrite ler_wpM2r ?ler0n // ltW.
  - by rewrite lerD // squares ?lerD2r ?increment_letters // addr_ge0 ?increment_ge0 ?ler01.
by elim: rest i => [|rest IH] i fits; apply: step; rewrite ?lexx 1?ltW ?IH //; lia.
Qed.

Lemma variance_letters d : (0 < d <= N)%N -> variance r d < variance r' d.
Proof.
have each i : (i < N)%N -> spread r (N - i) i < spread r' (N - i) i.
  by move=> lt_iN; rewrite -(subnSK lt_iN) spread_letters //; lia.
case: d => // d lt_dN; rewrite /variance !big_ord_recl ltr_leD ?each //.
  exact: leq_trans lt_dN.
by apply: ler_sum => i _; rewrite ltW // each // (leq_trans _ lt_dN).
Qed.

End Letters.
End Variance.

(** Proof. On $r + 1$ letters, let $\Delta_d$ and $V_d$ be the mean and the variance of the time
    from distance $d$ to $d - 1$. The first-step equations for the first two moments are solved by
    the sums of these, where
      $$d\,\Delta_d = r\,\bigl(N + (N - d)\,\Delta_{d+1}\bigr)$$
    and
      $$V_d = \frac{r\,(N - d)}{d}\,\bigl(V_{d+1} + (\Delta_{d+1} + 1)^2\bigr)
        + (\Delta_d - 1)^2 + r - 1.$$
    Each $\Delta_d$ is at least 1. So by induction from $d = N$ down, $\Delta_d$ and $V_d$ both rise
    with $r$, and $V_d$ does so strictly. *)
Theorem section_4_4_variance_every_distance (R : archiRealFieldType) :
  Statements.section_4_4_variance_every_distance R.
Proof.
move=> A B N x target x' target' more differ same.
have [some_site two_letters] := two_strings differ.
do 2!eexists; split; [exact: basic_variance | exact: basic_variance (ltn_trans _ more) |].
rewrite same variance_letters ?distance_gt0 ?differ ?distance_le //.
- by rewrite lerBrDr (ler_nat _ 2).
- by rewrite ![_ - 1]addrC ltrD2l ltr_nat.
Qed.
