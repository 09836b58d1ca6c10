(** * The stationary law of switch 1-2 is nearly uniform on the even strings

    Paper/Switch.v tells the proof in words. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Definitions Chains.Solutions Chains.Hitting Chains.Laws.
From ExactHM Require Import Chains.Visits Walks.Strings Walks.Cube Walks.BasicTime.
From ExactHM Require Import Walks.CubeFarthest Walks.SwitchParities Walks.SwitchCycle.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Lemma distance_triangle N (x y z : bits N) : distance x z <= distance x y + distance y z.
Proof. by rewrite !(distance_nth false) -big_split; apply: leq_sum => i _ /=; lia. Qed.

Local Open Scope ring_scope.

Section Uniform.
Variables (R : archiRealFieldType) (n : nat) (target : bits n.+1).
Hypothesis n_gt0 : (0 < n)%N.
Implicit Types (x : bits n.+1) (i j : 'I_n.+1) (f g : 'I_n.+1 -> 'I_n.+1 -> R).
Local Notation P := (@switch12 R n.+1 1 target).
Local Notation h := (distance_time n (1 : R)).
Local Notation N := (n.+1%:R : R).
Local Notation time := (even_time R target).

(** ** Sums over the first two steps *)

Definition total f := \sum_i \sum_j f i j.

Lemma totalD f g : total (fun i j => f i j + g i j) = total f + total g.
Proof. by rewrite -big_split; apply: eq_bigr => i _; rewrite big_split. Qed.

Lemma totalZ c f : total (fun i j => c * f i j) = c * total f.
Proof. by rewrite mulr_sumr; apply: eq_bigr => i _; rewrite mulr_sumr. Qed.

(** [f] and [g] need to be compared only where the two steps differ. *)
Lemma total_le c f g : (forall i, f i i <= g i i) -> (forall i j, j != i -> f i j + c <= g i j) ->
  total f + N * n%:R * c <= total g.
Proof.
move=> diagonal others; rewrite -mulrA mulr_natl -[X in _ *+ X]card_ord -sumr_const -big_split.
apply: ler_sum => i _; rewrite /= (bigD1 i) // [X in _ <= X](bigD1 i) //= -addrA lerD //.
have count : #|predC1 i| = n by rewrite cardC1 card_ord.
by rewrite mulr_natl -[X in _ *+ X]count -sumr_const -big_split; apply: ler_sum => j /others.
Qed.

Lemma total_const c : total (fun _ _ => c) = N ^+ 2 * c.
Proof. by rewrite /total !sumr_const card_ord expr2 -mulrA !mulr_natl. Qed.

Let gap i j := distance (parities target (two_flips target i j)) (parities target target).
Let away i j := h (gap i j).
Let strings : R := 2%:R ^+ n.
Let length := 2%:R * N ^+ 2 + total away. (** The mean return time, times N^2. *)

Lemma gapE i j : gap i j = ((j - i) + (i - j))%N.
Proof. by rewrite /gap parities_target distance_zeros parities_two_flips. Qed.

Lemma gap_gt0 i j : j != i -> (0 < gap i j)%N.
Proof. by rewrite gapE -val_eqE /=; lia. Qed.

Lemma away_diagonal i : away i i = 0.
Proof. by rewrite /away gapE subnn distance_time0. Qed.

Lemma first_time : h 1 = strings - 1.
Proof. exact: distance_time1. Qed.

Lemma total_away_ge : N * n%:R * (strings - 1) <= total away.
Proof.
rewrite -[X in X <= _]add0r -{1}(mulr0 (N ^+ 2)) -total_const.
apply: total_le => [i|i j /gap_gt0 some]; first by rewrite away_diagonal.
by rewrite add0r -first_time distance_time_le ?ltr01.
Qed.

Lemma total_away_le : total away <= N * n%:R * h n.
Proof.
rewrite -subr_le0 -mulrN -(mulr0 (N ^+ 2)) -total_const.
apply: total_le => [i|i j _]; first by rewrite away_diagonal.
by rewrite subr_le0 time_le_farthest.
Qed.

Lemma total_arrivals x : x != target -> total (fun i j => (two_flips target i j == x)%:R) <= 2%:R.
Proof.
have row i : \sum_(j < n.+1) (two_flips target i j == x)%:R =
             (distance (flipped 1 i target) x == 1%N)%:R :> R.
  by apply: (@divIf _ N); rewrite ?pnatr_eq0 // -cubeE cube_neighbours.
rewrite /total (eq_bigr _ (fun i _ => row i)) -(@ler_pM2r _ N^-1) ?invr_gt0 ?ltr0n //.
rewrite -(cube_mean target (fun y => (distance y x == 1%N)%:R)).
rewrite (cube_distance_mean _ (fun d => (d == 1%N)%:R)) // eq_sym -distance_gt0.
by case: distance => [|[|[|d]]] //= _; rewrite ?mulr0 ?mulr1 ?addr0 ?divr_ge0 ?ler0n.
Qed.

(** ** The differences of times *)

Let room := N * (strings - 1) - (n.-1%:R * h n + 2%:R).

Lemma difference_le a b k : (0 < a)%N -> (0 < k)%N -> (b <= a + k)%N ->
  N * (h b - h a) + room <= 2%:R * h k.
Proof.
move=> a_gt0 k_gt0 near; have := time_spread R n_gt0 k_gt0; rewrite -subr_ge0 => spread.
apply: le_trans (lerD (ler_wpM2l (ler0n _ _) (time_difference R n a_gt0 near)) (lexx _)) _.
apply: (le_by_slack spread); rewrite /room first_time.
by move: (h n) (h k) (h k.+1) => farthest here next; ring.
Qed.

Section Even.
Variable x : bits n.+1.
Hypotheses (even_x : ~~ odd (distance x target)) (off : x != target).

Let change i j := time target x - time (two_flips target i j) x.

Lemma parities_apart (y : bits n.+1) : ~~ odd (distance y target) -> y != x ->
  (0 < distance (parities target y) (parities target x))%N.
Proof.
move=> even_y; rewrite distance_gt0; apply: contra_neq; apply: parities_inj.
by rewrite (negPf even_x) (negPf even_y).
Qed.

Lemma change_diagonal i : change i i = 0.
Proof. by rewrite /change /two_flips flippedK subrr. Qed.

Lemma total_change_ge : - N * total change + N * n%:R * room <= 2%:R * total away.
Proof.
rewrite -!totalZ; apply: total_le => [i|i j /gap_gt0 some].
  by rewrite change_diagonal away_diagonal !mulr0.
rewrite mulNr -mulrN opprB difference_le // ?parities_apart ?distancexx 1?eq_sym //.
by rewrite addnC distance_triangle.
Qed.

Lemma total_change_le :
  N * total change + N * n%:R * room <= 2%:R * total away + N * (strings - 1) * 2%:R.
Proof.
have some : 0 <= N * (strings - 1) by rewrite mulr_ge0 ?ler0n // subr_ge0 exprn_ege1 ?ler1n.
apply: le_trans (lerD (lexx _) (ler_wpM2l some (total_arrivals off))).
rewrite -!totalZ -totalD; apply: total_le => [i|i j /gap_gt0 gap_gt0].
  by rewrite change_diagonal away_diagonal !mulr0 add0r mulr_ge0 ?ler0n.
have near := distance_triangle (parities target target) (parities target (two_flips target i j))
                               (parities target x).
rewrite [X in (_ <= X + _)%N]distanceC addnC in near.
have [arrives|passes] := eqVneq (two_flips target i j) x; last first.
  by rewrite mulr0 addr0 difference_le // parities_apart ?two_flips_even.
move: near; rewrite /change /even_time -/(gap i j) arrives distancexx distance_time0 => /leqW near.
rewrite mulr1 -lerBlDr addrAC -mulrBr subr0 -first_time.
exact: difference_le.
Qed.

Lemma even_share : `|total change - 2%:R * N ^+ 2| * N <= 2%:R * length.
Proof.
have := farthest_le R n; have := farthest_le_sharp R n_gt0.
have := total_change_le; have := total_change_ge.
rewrite /room /length -/strings -subn1 natrB //; set farthest := h n.
move=> /slackP low /slackP high /slackP sharp /slackP far.
case: (lerP (total change) (2%:R * N ^+ 2)) => _.
- apply: (le_by_slack (addr_ge0 low (mulr_ge0 (ler0n _ n.+1) sharp))).
  by ring.
- have small := mulr_ge0 (ler0n _ (n.+1 * n.-1)) far.
  have rest := ler0n R (n.+1 * (n * n + 5 * n + 8)).
  apply: (le_by_slack (addr_ge0 high (addr_ge0 small rest))).
  by rewrite natrM -subn1 natrB //; ring.
Qed.

End Even.

Lemma target_share : `|strings * N ^+ 2 - length| * N <= 2%:R * length.
Proof.
have := total_away_le; have := farthest_le R n; rewrite -/strings; set farthest := h n.
move=> /slackP far /slackP high; have /slackP low := total_away_ge.
have many : 0 <= strings - 2%:R * n%:R.
  by rewrite subr_ge0 /strings -natrX -natrM ler_nat -(prednK n_gt0) expnS leq_mul2l ltn_expl.
have fewer : 0 <= n%:R - 1 :> R by rewrite subr_ge0 ler1n.
case: (lerP (strings * N ^+ 2) length) => _; rewrite /length.
- have rest := addr_ge0 (mulr_ge0 (ler0n _ n.+3) many) (ler0n R (6 * n + 2)).
  have both := mulr_ge0 fewer (addr_ge0 high (mulr_ge0 (ler0n _ n.+1) far)).
  apply: (le_by_slack (addr_ge0 both (mulr_ge0 (ler0n _ n.+1) rest))).
  by ring.
- have rest := addr_ge0 (mulr_ge0 fewer (exprn_ge0 n (ler0n R 2))) (ler0n R (n.+3 * n.+2)).
  apply: (le_by_slack (addr_ge0 (mulr_ge0 (ler0n _ n.+3) low) (mulr_ge0 (ler0n _ n.+1) rest))).
  by rewrite -/strings; ring.
Qed.

Theorem nearly_uniform x : ~~ odd (distance x target) ->
  `|2%:R ^+ n * stationary_law P x - 1| <= 2%:R / N.
Proof.
move=> even_x; have length_gt0 : 0 < length.
  rewrite ltr_wpDr ?mulr_gt0 ?ltr0n // (le_trans _ total_away_ge) // !mulr_ge0 ?ler0n //.
  by rewrite subr_ge0 exprn_ege1 ?ler1n.
have returns : return_time P (pred1 target) target = length / N ^+ 2.
  rewrite cycle_length [RHS]mulrDl mulfK ?expf_neq0 ?pnatr_eq0 //; congr (_ + _ / _).
  by apply: eq_bigr => i _; apply: eq_bigr => j _; rewrite /away gapE.
rewrite switch12_cycle_law returns invf_div !mulrA -[X in _ - X](divff (lt0r_neq0 length_gt0)).
rewrite -mulrBl normf_div (gtr0_norm length_gt0) ler_pdivrMr // (mulrAC 2%:R) ler_pdivlMr ?ltr0n //.
have [->|off] := eqVneq x target.
  by rewrite cycle_visits_target mulr1 -mulrA target_share.
apply: le_trans (even_share even_x off); rewrite le_eqVlt; apply/predU1P; left; congr (`|_| * _).
rewrite cycle_visits_even // (negPf off) add0r; under eq_bigr do under eq_bigr do rewrite /= -addrA.
rewrite [\sum_i _](totalD away) -/strings /length; set change := total (fun _ _ => _ - _).
by field; rewrite expf_neq0 ?(pnatr_eq0 _ 2) // -mulrS pnatr_eq0.
Qed.

End Uniform.
