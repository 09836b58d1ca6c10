(** * Sharp bounds on the cube's hitting times

    The time from the farthest string is a sum of reciprocals of binomial
    coefficients, as in Equation 14. It bounds how much the other times vary. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Walks.BasicTime.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Lemma inner_binomial i j : 'C(i + j + 4, 2) <= 'C(i + j + 4, i + 2).
Proof.
elim: i j => [//|i IHi]; elim=> [|j IHj].
  by rewrite -[X in _ <= X]bin_sub; [rewrite (_ : _ - _ = 2) // | ]; lia.
set m := i.+1 + j + 4 in IHj.
have := IHi j.+1; have -> : i + j.+1 + 4 = m by rewrite /m; lia.
have -> : i.+1 + j.+1 + 4 = m.+1 by rewrite /m; lia.
have row : m <= 'C(m, 2) by rewrite /m addn4 binS bin1 binS bin1; lia.
rewrite (binS m 1) (binS m (i + 2)) bin1 => before.
exact: leq_add IHj (leq_trans row before).
Qed.

Lemma square_growth n : 6 <= n -> 3 * n * n.+1 <= 2 * 2 ^ n + 2.
Proof.
elim: n => // n IH; rewrite leq_eqVlt => /predU1P[<- //|large].
by have := IH large; rewrite expnS; move: (2 ^ n)%N => power; nia.
Qed.

Local Open Scope ring_scope.

(** With [ring] or [field], this proves an inequality from the terms that make up its slack. *)
Lemma le_by_slack (R : numDomainType) (slack a b : R) : 0 <= slack -> b = a + slack -> a <= b.
Proof. by move=> slack_ge0 ->; rewrite lerDl. Qed.

Lemma slackP (R : numDomainType) (a b : R) : a <= b -> 0 <= b - a.
Proof. by rewrite subr_ge0. Qed.

Section Farthest.
Variable R : realFieldType.

Lemma increments_opposite m i : (i <= m)%N ->
  increment m.+1 1 i + increment m.+1 1 (m - i) = 2%:R ^+ m.+1 / 'C(m, i)%:R :> R.
Proof.
move=> le_im; rewrite /increment !expr1n !mulr1 bin_sub // -mulrDl; congr (_ / _).
rewrite exprD1n -(big_mkord predT (fun j => 1 ^+ j *+ 'C(m.+1, j))).
rewrite [RHS](@big_cat_nat _ _ _ i.+1) ?ltnS ?(leqW le_im) // [RHS]addrC; congr (_ + _).
  by apply: eq_bigr => j _; rewrite mulr_natl.
rewrite big_rev_mkord big_mkord subSS subSn ?leq_subr // subKn //; apply: eq_bigr => j _.
by rewrite !expr1n mulr1 subSS bin_sub // ltnW // (leq_trans (ltn_ord j)).
Qed.

Lemma farthestE m : distance_time m.+1 1 m.+1 = 2%:R ^+ m * \sum_(i < m.+1) 'C(m, i)%:R^-1 :> R.
Proof.
apply: (@mulfI _ 2%:R); first by rewrite pnatr_eq0.
rewrite [RHS]mulrA -exprS [RHS]mulr_sumr mulr_natl mulr2n {2}/distance_time.
rewrite (reindex_inj rev_ord_inj).
by rewrite -big_split; apply: eq_bigr => i _; rewrite /= subSS increments_opposite ?leq_ord.
Qed.

Lemma reciprocals_le k (m := k.+3) : \sum_(i < m.+1) 'C(m, i)%:R^-1 <= 2%:R + 4%:R / m.+1%:R :> R.
Proof.
have inner : \sum_(i < k) 'C(m, i.+2)%:R^-1 <= k%:R / 'C(m, 2)%:R :> R.
  rewrite mulr_natl -[X in _ *+ X]card_ord -sumr_const; apply: ler_sum => -[i small] _ /=.
  rewrite -div1r ler_pdivrMr ?ler_pdivlMl ?ltr0n ?bin_gt0 ?mulr1 ?ler_nat /m //; last lia.
  by have := inner_binomial i (k - i.+1); rewrite addn2 (_ : _ + 4 = k.+3)%N //; lia.
have pairs : 'C(m, 2)%:R = k.+3%:R * k.+2%:R / 2%:R :> R.
  by apply: (canRL (mulfK _)); rewrite ?pnatr_eq0 // -!natrM mulnC -mul_bin_diag bin1.
rewrite 2!big_ord_recl 2!big_ord_recr bin0 bin1 binn binSn invr1.
apply: le_trans (lerD (lexx _) (lerD (lexx _) (lerD (lerD inner (lexx _)) (lexx _)))) _.
apply: (@le_by_slack _ (8%:R / (k.+2%:R * k.+3%:R * k.+4%:R))).
  by rewrite -!natrM divr_ge0 ?ler0n.
by rewrite pairs /m; field; rewrite -!natrD !pnatr_eq0.
Qed.

Lemma farthest_small n : (n <= 5)%N ->
  3%:R * distance_time n 1 n = (nth 0 [:: 0; 3; 12; 30; 64; 128] n)%N%:R :> R.
Proof.
case: n => [|m small]; first by rewrite distance_time0 mulr0.
rewrite farthestE; case: m small => [|[|[|[|[|]]]]] // _;
  by rewrite !big_ord_recr big_ord0 /= ?binS ?bin0 ?bin0n /=; field.
Qed.

Variable n : nat.
Hypothesis n_gt0 : (0 < n)%N.
Local Notation h := (distance_time n (1 : R)).
Local Notation step := (increment n (1 : R)).
Local Notation strings := (2%:R ^+ n : R).

Lemma farthest_le : n%:R * h n <= n.+2%:R * strings.
Proof.
have [small|] := leqP n 5.
  rewrite -(ler_pM2l (ltr0Sn _ 2)) mulrCA farthest_small // -natrX -!natrM ler_nat.
  by case: n small => [|[|[|[|[|[|]]]]]].
case: n => [|[|[|[|k]]]] // _; rewrite farthestE mulrA.
apply: le_trans (ler_wpM2l _ (reciprocals_le k)) _; first by rewrite -natrX -natrM ler0n.
apply: (@le_by_slack _ 0) => //; rewrite (exprS _ k.+3); set half := 2%:R ^+ k.+3.
by field; rewrite -natrD pnatr_eq0.
Qed.

(** From n = 6 on, this follows from the last bound. *)
Lemma farthest_le_sharp :
  n.-1%:R * (n%:R * h n) + (3 * n * n.+1)%:R <= (n * n.+1)%:R * strings + 2%:R.
Proof.
have [small|/square_growth large] := leqP n 5.
  rewrite -(ler_pM2l (ltr0Sn _ 2)) mulrDr !(mulrCA 3%:R) farthest_small //.
  rewrite -natrX -!natrM -!natrD -natrM ler_nat.
  by case: n n_gt0 small => [|[|[|[|[|[|]]]]]].
apply: le_trans (lerD (ler_wpM2l (ler0n _ _) farthest_le) (lexx _)) _.
by rewrite -natrX -!natrM -!natrD ler_nat; case: n n_gt0 large => // m; nia.
Qed.

Lemma time_le_farthest d : h d <= h n.
Proof. by rewrite -distance_time_min distance_time_le ?ltr01 ?geq_minr. Qed.

(** The time is concave. *)
Lemma time_difference a b k : (0 < a)%N -> (b <= a + k)%N -> h b - h a <= h k.+1 - h 1.
Proof.
move=> a_gt0 /(distance_time_le n (@ltr01 R)) near; apply: le_trans (lerB near (lexx _)) _.
rewrite -[k.+1]add1n /distance_time !big_split_ord /= ![_ + _ - _]addrAC !subrr !add0r.
by apply: ler_sum => i _; rewrite increment_le ?ltr01 ?leq_add2r.
Qed.

Lemma step_last : step n.-1 = 1.
Proof.
apply: (@mulfI _ n%:R); first by rewrite pnatr_eq0 -lt0n.
rewrite -{1}(prednK n_gt0) increment_recursion ?ltr01 ?prednK //.
by rewrite subnn mul0r addr0 mulrC.
Qed.

Lemma step_falls_slowly k : (0 < k)%N -> (k.+1 < n)%N -> 2%:R * step k <= n.+1%:R * step k.+1.
Proof.
move=> k_gt0 inner; have next_ge0 := increment_ge0 n (@ltr01 R).
have next : n%:R <= k.+2%:R * step k.+1.
  by rewrite increment_recursion ?ltr01 // mul1r lerDl mulr_ge0 ?ler0n.
rewrite -(ler_pM2l (ltr0Sn _ k)) mulrCA increment_recursion ?ltr01 1?ltnW // mul1r.
apply: le_trans (ler_wpM2l (ler0n _ 2) (lerD next (lexx _))) _.
rewrite -mulrDl mulrA [X in _ <= X]mulrA -natrD -!natrM; apply: ler_wpM2r (next_ge0 _) _ _ _.
by rewrite ler_nat; nia.
Qed.

(** The left side rises with [k], and the right side is its last value. *)
Lemma time_spread k : (0 < k)%N -> n.+1%:R * h k.+1 - 2%:R * h k <= n.-1%:R * h n + 2%:R.
Proof.
have spreadE j : n.+1%:R * h j.+1 - 2%:R * h j = n.-1%:R * h j.+1 + 2%:R * step j.
  by rewrite distance_timeS -subn1 natrB //; ring.
have [m] := ubnP (n - k); elim: m k => // m IH k near k_gt0.
have [inner|outer] := ltnP k.+1 n.
  apply: le_trans (IH k.+1 _ _) => //; last lia.
  apply: (le_by_slack (slack := n.+1%:R * step k.+1 - 2%:R * step k)).
    by rewrite subr_ge0 step_falls_slowly.
  by rewrite !distance_timeS; ring.
rewrite spreadE lerD ?(ler_wpM2l _ (time_le_farthest _)) ?ler0n // ger_pMr ?ltr0n //.
by rewrite -[X in _ <= X]step_last increment_le ?ltr01 //; lia.
Qed.

End Farthest.
