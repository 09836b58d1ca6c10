(** * The results on switch 1-2

    Proposition 9 and Corollary 3, both corrected, and Propositions 12 and 13. The
    constants are crude. *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Definitions Chains.Solutions Chains.Hitting Chains.Recurrence.
From ExactHM Require Import Walks.Strings Walks.BasicTime Walks.BasicHitting.
From ExactHM Require Import Chains.Stationary Chains.Visits.
From ExactHM Require Import Walks.Cube Walks.CubeLaws Walks.CubeTimes.
From ExactHM Require Import Walks.SwitchParities Walks.Switch Walks.SwitchStationary.
From ExactHM Require Import Walks.SwitchErrors Walks.SwitchTimes Walks.SwitchCycle.
From ExactHM Require Import Walks.SwitchUniform.
From ExactHM Require Statements.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** Proof. Every string leads to the target, so the recurrent strings are those to which the
    target leads. For $1 \leq j < N$ let $\varphi_j(x)$ be the parity of the number of mismatches
    between $x$ and the target among the first $j$ sites. Switching the bits $j$ and $j + 1$
    changes $\varphi_j$ and no other, and keeps the parity of the distance. That parity and
    $\varphi(x)$ together determine $x$. Beyond distance 1 some $\varphi_j$ is 1, and a step can
    clear it; from distance 1 a step can reach the target. So every string leads to the target.

    From an even distance those steps can be retraced. If one bit switches at the target, the
    first step back is made in two, through a neighbour. So the target leads to every string at
    even distance and, if one bit switches there, to its own neighbours. It leads nowhere else,
    since only a step from the target can make an even distance odd, and a step from distance 1
    makes it even again. These strings are thus one closed class, which every string reaches; in
    a finite chain its mean return times are finite. *)
Theorem proposition_9_corrected (R : archiRealFieldType) : Statements.proposition_9_corrected R.
Proof.
move=> N target x two_sites P d.
have fits a : (1 <= a <= 2)%N -> (1 <= a <= N)%N by case/andP=> -> /leq_trans->.
have class a : (1 <= a <= 2)%N -> recurrent (P a) x <-> leads_to (P a) target x.
  move/fits=> a_fits; apply: recurrent_from; first exact: switch12_stochastic.
  exact: switch12_leads_to_target.
split=> [||a one_or_two /(class _ one_or_two) from_target].
- by rewrite class // switch12_class ?fits // orbF.
- rewrite class // switch12_class ?fits //.
  by split=> [/orP[|/eqP]|[->|/eqP near]] //; [left | right | apply/orP; right].
have chain := switch12_stochastic R target (fits _ one_or_two).
have to_target := switch12_leads_to_target R target (fits _ one_or_two).
have to_x y : leads_to (P a) y x := leads_to_trans (to_target y) from_target.
split=> [|y]; first by eexists; apply: (return_time_mean chain); apply/reaches1.
by split=> // /(leads_to_trans from_target)/(recurrent_from chain _ to_target).
Qed.

(** Proof. By the proof of Proposition 9, every string leads to the target, and the target to
    every string at even distance. So such a string is reached from all others, and leads exactly
    where the target does. *)
Theorem proposition_9_accessible_corrected (R : archiRealFieldType) :
  Statements.proposition_9_accessible_corrected R.
Proof.
move=> N target x y two_sites even_x odd_y P.
have like_target a (u v : bits N) : (1 <= a <= 2)%N -> ~~ odd (distance u target) ->
    leads_to (P a) v u /\ leads_to (P a) u v = leads_to (P a) target v.
  case/andP=> a_gt0 a_le2 even_u; have fits : (1 <= a <= N)%N by rewrite a_gt0 (leq_trans a_le2).
  have to_target := switch12_leads_to_target R target fits.
  have to_u : leads_to (P a) target u by rewrite switch12_class // even_u.
  split; first exact: leads_to_trans (to_target v) to_u.
  by apply/idP/idP; apply: leads_to_trans.
have [from1 ->] := like_target 1%N x y isT even_x.
have [from2 ->] := like_target 2%N x y isT even_x.
rewrite !switch12_class ?odd_y //=; last exact: ltnW.
by split=> //; split=> /eqP.
Qed.

Theorem corollary_3_one_bit (R : archiRealFieldType) : Statements.corollary_3_one_bit R.
Proof.
move=> [|n] // target p _ time length visits; have fits : (1 <= 1 <= n.+1)%N by [].
have timeE (x y : bits n.+1) : time x y = even_time R target x y.
  by rewrite /time cube_timeE (pair_distanceE target).
have lengthE : length = return_time (switch12 1 target) (pred1 target) target.
  by rewrite cycle_length_by_gaps /length; under eq_bigr do rewrite cube_timeE.
have visitsE x : visits x = cycle_visits (switch12 1 target) target x.
  rewrite /visits; have [->|/negPf off] := eqVneq x target; first by rewrite cycle_visits_target.
  have [odd_x|even_x] := boolP (odd (distance x target)).
    by rewrite cycle_visits_odd //; case: eqP; rewrite ?mul0r.
  rewrite cycle_visits_even // off add0r ifN; last by apply: contraNneq even_x => ->.
  by congr (_ / _); do 2![apply: eq_bigr => ? _]; rewrite /= -!timeE.
rewrite (stationaryP (switch12_stochastic R target fits) (switch12_leads_to_target R target fits)).
by split=> same x; rewrite same switch12_cycle_law lengthE visitsE.
Qed.

Theorem corollary_3_corrected (R : archiRealFieldType) : Statements.corollary_3_corrected R.
Proof. by move=> N target p two_sites; apply: switch12_stationaryP. Qed.

(** Proof. We build a function that falls by $N$ on average at each step, and that is about
    $2^{N-1}$ at the start and about 0 at the end. Let $n = N - 1$, and let $\varphi(x) \in
    \{0,1\}^n$ list the parities of the numbers of mismatches with the target in the proper
    prefixes of $x$. A switch of two adjacent bits flips one of them, so beyond distance 1 the
    string $\varphi$ makes the simple walk on the $n$-cube. Among the strings at odd distance,
    the target's neighbours are exactly those for which $\varphi$ is one of the $N$ thresholds
    $t_i = 0^i 1^{n-i}$. With $h(d)$ the mean time to cover distance $d$ on the $n$-cube, put
      $$F(y) = \sum_{i=0}^{n} h\bigl(\mathrm{dist}(y, t_i)\bigr) - n\,h(2).$$
    Off the thresholds each of the $N$ terms falls by 1 on average at each step. If $\tau$ is the
    time to come to distance 1, optional stopping gives
      $$N\,\mathrm{E}[\tau] = F(\varphi(x)) - \mathrm{E}\bigl[F(\varphi(X_\tau))\bigr].$$

    It remains to estimate $F$. The increments of $h$ decrease, and the second, third and fourth
    are each $O(1/N)$ times the one before. Hence $h(2) = 2^n + O(2^n/N)$, $h(1) = h(2) +
    O(2^n/N)$, and $h(d) = h(2) + O(2^n/N^2)$ for all $d \geq 2$. The thresholds lie along a
    shortest path, so at most three are at distance 1 from any $y$. Thus $F$ is $2^n + O(2^n/N)$
    off the thresholds, and $O(2^n/N)$ on them, where one term is $h(0) = 0$. So
    $N\,\mathrm{E}[\tau] = 2^n (1 + O(1/N))$. *)
Theorem proposition_12 (R : archiRealFieldType) : Statements.proposition_12 R.
Proof.
exists 512%:R => -[|n] target x odd_x far; first by have := leq_trans far (distance_le x target).
exists (hitting_time (switch12 1 target) (fun y => distance y target == 1%N) x).
- by apply: hitting_time_mean; [apply: switch12_stochastic | apply: switch12_reaches_neighbours].
- by rewrite -within_strings; apply: approach_within.
Qed.

(** Proof. From an even distance, switch 1-2 is the simple walk in one dimension less, and from
    an odd distance it soon comes to an even one. Let $n = N - 1$, and take $\varphi$ as in the
    proof of Proposition 12. From an even distance the walk stays at even distances until it
    arrives, which is when $\varphi$ is 0. Its mean time is therefore one of the $n$-cube, and is
    $2^n + O(2^n/N)$ by Proposition 3. From distance 1, one step arrives with chance $1/N$ and
    otherwise leads to distance 2, which gives the same estimate. From any other odd distance the
    walk must first come to distance 1, and by Proposition 12 that adds only $O(2^n/N)$.

    So from every start but the target, switch 1-2 takes $2^{N-1} (1 + O(1/N))$. The simple walk
    takes $2^N (1 + O(1/N))$, again by Proposition 3, and the ratio is $1/2 + O(1/N)$. *)
Theorem proposition_13 (R : archiRealFieldType) : Statements.proposition_13 R.
Proof.
exists 545%:R => -[|n] target x differ; first by rewrite [x]tuple0 [target]tuple0 in differ.
have fits : (0 < distance x target <= n.+1)%N by rewrite distance_gt0 differ distance_le.
pose h12 : R := hitting_time (switch12 1 target) (pred1 target) x.
pose h : R := distance_time n.+1 1 (distance x target).
have h_ratio : `|h / 2%:R ^+ n.+1 - 1| <= 10%:R / n.+1%:R.
  exact: (distance_time_ratio ltr01 (lexx 1) fits).
have h_large : 2%:R ^+ n <= h.
  apply: le_trans (distance_time_le _ ltr01 (proj1 (andP fits))).
  rewrite distance_time1 lerBrDr -[1 + 1]/(2%:R) -!natrX -(natrD _ _ 1) ler_nat.
  by rewrite addn1 ltn_exp2l.
have h_gt0 : 0 < h := lt_le_trans (strings_gt0 R n) h_large.
have half : within n 545 h12 (h / 2%:R).
  apply: within_trans (time_within R differ) (_ : within n 10 _ _).
  by rewrite within_sym within_strings -mulrA -invfM -exprS.
exists h12, h; split=> //.
- by apply: hitting_time_mean; [apply: switch12_stochastic | apply: switch12_reaches].
- exact: cube_mean_time.
- exact: within_quotient.
- by apply: le_trans h_ratio _; rewrite ler_pM2r ?invr_gt0 ?ltr0n // ler_nat.
Qed.

(** Proof. The proof of the ratio gives this estimate from every start but the target. *)
Theorem proposition_13_odd (R : archiRealFieldType) : Statements.proposition_13_odd R.
Proof.
exists 535%:R => -[|n] target x odd_x; first by rewrite [x]tuple0 [target]tuple0 in odd_x.
exists (hitting_time (switch12 1 target) (pred1 target) x).
- by apply: hitting_time_mean; [apply: switch12_stochastic | apply: switch12_reaches].
- by rewrite -within_strings; apply: time_within; rewrite -distance_gt0 odd_gt0.
Qed.

(** ** The other statements about switch 1-2 *)

(** Proof. This is the first part of the proof of Proposition 9. *)
Theorem section_3_1_3_connected (R : archiRealFieldType) : Statements.section_3_1_3_connected R.
Proof. by move=> N target x some_site; apply: switch12_leads_to_target. Qed.

(** Proof. This is the second part of the proof of Proposition 9. *)
Theorem section_3_1_3_one_way (R : archiRealFieldType) : Statements.section_3_1_3_one_way R.
Proof. by move=> N target x some_site; apply: switch12_class. Qed.

(** Proof. There the step is one of the simple walk, so Proposition 1 gives both chances. *)
Theorem section_3_1_3_from_one (R : archiRealFieldType) : Statements.section_3_1_3_from_one R.
Proof.
move=> [|n] target x near; first by have := distance_le x target; rewrite near.
under eq_bigr do rewrite switch12_near ?near //.
rewrite switch12_near ?near // cube_neighbours // (cube_distance_law R _ (pred1 2%N)) // near.
by rewrite /= mulr0 add0r mulr1.
Qed.

(** Proof. Such a step flips two bits, and each flip changes the distance by 1. *)
Theorem section_3_1_3_parity (R : archiRealFieldType) : Statements.section_3_1_3_parity R.
Proof.
move=> N target x y far; apply: switch12_parity_far => //.
exact: leq_trans (ltnW far) (distance_le x target).
Qed.

(** Proof. Take $\varphi$ as in the proof of Proposition 12. From an even distance each step flips
    one uniform bit of $\varphi$, and the walk arrives when $\varphi$ is 0. The number of ones of
    $\varphi$ is the distance in flips of two adjacent bits. *)
Theorem definition_14 (R : archiRealFieldType) : Statements.definition_14 R.
Proof.
move=> [|n] // target x _ even_x.
rewrite cube_timeE (pair_distanceE target) parities_target distance_zeros -time_even //.
by apply: hitting_time_mean; [apply: switch12_stochastic | apply: switch12_reaches].
Qed.

(** Proof. Let $h$ be the time of Theorem 4 in dimension $n = N - 1$, and $A = h(1) = 2^n - 1$. Let
    $u$ be the string after two steps from the target, which is $k$ flips of adjacent pairs from it,
    and let $m$ be the mean of $h(k)$. By Corollary 3 as corrected, the target has the probability
    $1/(2 + m)$, and the bounds there follow from $nA/N \leq m \leq n\,h(n)/N$ and the bound on
    $h(n)$ below. Any other even $x$, which is $a$ flips from the target and $b$ from $u$, has
      $$2^n p(x) - 1 = \frac{\mathrm{E}[h(a) - h(b)] - 2}{2 + m}.$$
    The difference is 0 if $k = 0$. Otherwise $|a - b| \leq k$ and $h$ is concave, so the difference
    is at most $h(k + 1) - A$ in size, or $A$ more for the at most two pairs of steps that end at
    $x$.

    By Equation 9, $N\,h(k + 1) - 2\,h(k)$ rises with $k < n$, and so is at most $(n - 1)\,h(n) +
    2$. Finally $h(n)$ is $2^{n-1}$ times the sum of Equation 14, so $h(n) \leq (1 + 2/n)\,2^n$.
    With these, both bounds are routine for $n \geq 6$; for smaller $n$, use the value of $h(n)$. *)
Theorem section_3_1_3_nearly_uniform (R : archiRealFieldType) :
  Statements.section_3_1_3_nearly_uniform R.
Proof.
move=> [|n] // target x p n_gt0 stat even_x; have fits : (1 <= 1 <= n.+1)%N by [].
have to_target := switch12_leads_to_target R target fits.
by rewrite (stationary_unique (switch12_stochastic R target fits) to_target stat) nearly_uniform.
Qed.
