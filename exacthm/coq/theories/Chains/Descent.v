(** * A walk that can always descend surely stops

    There are finitely many nodes, and from each that moves, some step lowers a rank. Then the
    first-step equations have one solution, and repeated averaging tends to it. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Definitions Chains.Limits.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Ranks.
Variable R : archiRealFieldType.

(** The lexicographic order. *)
Fixpoint lower (a b : seq R) : bool :=
  if (a, b) is (x :: a, y :: b) then (x < y) || (x == y) && lower a b else false.

Lemma lower_irreflexive a : lower a a = false.
Proof. by elim: a => //= x a ->; rewrite ltxx andbF. Qed.

Lemma lower_trans a b c : lower a b -> lower b c -> lower a c.
Proof.
elim: a b c => [|x a IH] [|y b] [|z c] //=.
case/orP=> [xy | /andP[/eqP -> ab]] /orP[yz | /andP[/eqP <- bc]]; rewrite ?xy ?yz //.
  by rewrite (lt_trans xy yz).
by rewrite eqxx (IH b) ?orbT.
Qed.

End Ranks.

Section Descent.
Variables (R : archiRealFieldType) (T : eqType) (node moving : pred T).
Variables (steps : T -> seq (R * T)) (rank : T -> seq R).
Implicit Types (f h : T -> R) (u : nat -> T -> R).

Definition outflow x := \sum_(m <- steps x) m.1.

Definition average f x := if moving x then \sum_(m <- steps x) m.1 / outflow x * f m.2 else 0.

Record descends (nodes : seq T) : Prop := Descends {
  listed : forall x, node x -> x \in nodes;
  stays : forall x m, node x -> moving x -> m \in steps x -> 0 <= m.1 /\ node m.2;
  goes_down : forall x, node x -> moving x ->
    has (fun m => (0 < m.1) && lower (rank m.2) (rank x)) (steps x) }.

Variable nodes : seq T.
Hypothesis walk : descends nodes.

Lemma one_term x m (F : R * T -> R) :
  m \in steps x -> (forall k, k \in steps x -> 0 <= F k) -> F m <= \sum_(k <- steps x) F k.
Proof.
move=> m_in F_ge0; rewrite (big_rem m m_in) /= lerDl big_seq.
by apply: sumr_ge0 => k /mem_rem/F_ge0.
Qed.

Lemma outflow_gt0 x : node x -> moving x -> 0 < outflow x.
Proof.
move=> nx mx; have /hasP[m m_in /andP[m_gt0 _]] := goes_down walk nx mx.
by apply: lt_le_trans m_gt0 (one_term (F := fst) m_in _) => k /(stays walk nx mx)[].
Qed.

Lemma share_ge0 x m : node x -> moving x -> m \in steps x -> 0 <= m.1 / outflow x.
Proof. by move=> nx mx /(stays walk nx mx)[m_ge0 _]; rewrite divr_ge0 // ltW ?outflow_gt0. Qed.

Lemma averageB f h x : average (fun y => f y - h y) x = average f x - average h x.
Proof.
rewrite /average; case: ifP => _; last by rewrite subr0.
by rewrite -sumrB; apply: eq_bigr => m _; rewrite mulrBr.
Qed.

Lemma average_bound f h c x : node x -> (forall y, node y -> `|f y| <= c * h y) ->
  `|average f x| <= c * average h x.
Proof.
move=> nx fh; rewrite /average; case: ifP => mx; last by rewrite normr0 mulr0.
rewrite mulr_sumr (le_trans (ler_norm_sum _ _ _)) // !big_seq; apply: ler_sum => m m_in.
have [_ /fh small] := stays walk nx mx m_in; have share := share_ge0 nx mx m_in.
by rewrite normrM ger0_norm // [c * _]mulrCA ler_wpM2l.
Qed.

Lemma uniformly (Q : nat -> T -> Prop) :
  (forall x, node x -> exists n0, forall n, (n0 <= n)%N -> Q n x) ->
  exists n0, forall n x, (n0 <= n)%N -> node x -> Q n x.
Proof.
move=> each; suff [n0 late] : exists n0, forall n x, (n0 <= n)%N -> x \in nodes -> node x -> Q n x.
  by exists n0 => n x large nx; apply: late => //; apply: (listed walk).
elim: (nodes) => [|y rest [n1 IH]]; first by exists 0%N.
case: (boolP (node y)) => [/each[n2 late] | /negP other].
  exists (maxn n1 n2) => n x; rewrite geq_max => /andP[large1 large2].
  by case/predU1P=> [-> _|]; [apply: late | apply: IH].
by exists n1 => n x large /predU1P[-> //|]; apply: IH.
Qed.

Let depth x := count (fun y => lower (rank y) (rank x)) nodes.

Lemma depth_lt x y : node y -> lower (rank y) (rank x) -> (depth y < depth x)%N.
Proof.
move=> /(listed walk)/perm_to_rem/permP same yx; rewrite /depth !same /= yx lower_irreflexive.
by rewrite add0n add1n ltnS; apply: sub_count => z /lower_trans; apply.
Qed.

(** From each node that moves, a step down has a chance of at least 2q. *)
Lemma least_chance : exists2 q : R, 0 < q <= 1 & forall x, node x -> moving x ->
  exists2 m, m \in steps x & q + q <= m.1 / outflow x /\ (depth m.2 < depth x)%N.
Proof.
pose half : R := 2%:R^-1; have half_gt0 : 0 < half by rewrite invr_gt0 ltr0n.
have half_lt1 : half < 1 by rewrite invf_lt1 ?ltr0n ?ltr1n.
have /geometric_tends_to0 small : 0 <= half < 1 by rewrite ltW.
have [|n large] := @uniformly (fun n x => moving x -> exists2 m, m \in steps x &
  half ^+ n + half ^+ n <= m.1 / outflow x /\ (depth m.2 < depth x)%N).
  move=> x nx; case: (boolP (moving x)) => mx; last by exists 0%N.
  have /hasP[m m_in /andP[m_gt0 down]] := goes_down walk nx mx.
  have [n0 close] := tends_toD small small (divr_gt0 m_gt0 (outflow_gt0 nx mx)).
  exists n0 => n /close; rewrite addr0 subr0 => /ltW/(le_trans (ler_norm _)) enough _.
  by exists m => //; split=> //; apply: depth_lt down; case: (stays walk nx mx m_in).
exists (half ^+ n) => [|x]; last exact: large.
by rewrite exprn_gt0 //= exprn_ile1 // ltW.
Qed.

(** A Lyapunov function: a multiple of 2 - q^depth. *)
Lemma lyapunov : exists h top,
  (forall x, 1 <= h x <= top) /\ forall x, node x -> average h x <= h x - 1.
Proof.
have [q /andP[q_gt0 q_le1] down] := least_chance; have q_ge0 := ltW q_gt0.
pose c := (q ^+ size nodes)^-1; pose g x := c * q ^+ depth x.
have c_ge0 : 0 <= c by rewrite invr_ge0 exprn_ge0.
have g_ge1 x : 1 <= g x by rewrite ler_pdivlMl ?exprn_gt0 // mulr1 ler_wiXn2l ?count_size.
have g_ge0 x : 0 <= g x by apply: le_trans ler01 _.
have h_ge1 x : 1 <= c + c - g x by rewrite lerBrDr lerD ?(le_trans (g_ge1 x)) ?ler_piMr ?exprn_ile1.
exists (fun x => c + c - g x), (c + c); split=> [x | x nx].
  by rewrite h_ge1 gerDl oppr_le0 g_ge0.
case: (boolP (moving x)) => [mx | /negbTE still]; last by rewrite /average still subr_ge0.
rewrite averageB /average mx -!mulr_suml divff ?gt_eqF ?outflow_gt0 // mul1r.
rewrite -[X in _ <= X]addrA -opprD lerD2l lerN2; have [m m_in [likely deeper]] := down x nx mx.
apply: le_trans (one_term (F := fun m => m.1 / outflow x * g m.2) m_in _); last first.
  by move=> k k_in; rewrite mulr_ge0 ?share_ge0.
have fall : g x <= q * g m.2 by rewrite mulrCA -exprS ler_wpM2l // ler_wiXn2l.
apply: le_trans (ler_wpM2r (g_ge0 _) likely).
by rewrite mulrDl lerD // (le_trans (g_ge1 x)).
Qed.

(** The walk forgets where it started, and any disturbance that fades. *)
Lemma fades u : (forall x, node x -> tends_to (fun n => u n.+1 x - average (u n) x) 0) ->
  forall x, node x -> tends_to (u^~ x) 0.
Proof.
move=> disturbed x0 nx0 e e_gt0; have [h [top [range drift]]] := lyapunov.
have h_ge1 x : 1 <= h x by case/andP: (range x).
have h_le x : h x <= top by case/andP: (range x).
have top_ge1 : 1 <= top by apply: le_trans (h_le x0).
have top_gt0 : 0 < top by apply: lt_le_trans ltr01 _.
pose d := e / top / 2%:R; have d_gt0 : 0 < d by rewrite !divr_gt0 ?ltr0n.
have [|n0 small] := @uniformly (fun n x => `|u n.+1 x - average (u n) x| <= d).
  by move=> x /disturbed/(_ d d_gt0)[n0 close]; exists n0 => n /close/ltW; rewrite subr0.
pose q := 1 - top^-1; pose c := \sum_(x <- nodes) `|u n0 x|.
have q_ge0 : 0 <= q by rewrite subr_ge0 invf_le1.
have c_ge0 : 0 <= c by apply: sumr_ge0.
have rest_ge0 j : 0 <= c * q ^+ j by rewrite mulr_ge0 ?exprn_ge0.
have all_ge0 j : 0 <= d + c * q ^+ j by rewrite addr_ge0 // ltW.
have bound j x : node x -> `|u (j + n0)%N x| <= (d + c * q ^+ j) * h x.
  elim: j x => [|j IH] x nx.
    apply: le_trans (ler_peMr _ _) => //; rewrite expr0 mulr1 ler_wpDl ?(ltW d_gt0) //.
    by rewrite /c (big_rem x (listed walk nx)) /= lerDl sumr_ge0.
  rewrite addSn -[u _ x](subrK (average (u (j + n0)%N) x)) (le_trans (ler_normD _ _)) //.
  have later := le_trans (average_bound nx IH) (ler_wpM2l (all_ge0 j) (drift x nx)).
  apply: le_trans (lerD (small _ _ (leq_addl _ _) nx) later) _; rewrite -subr_ge0 exprS.
  rewrite [X in 0 <= X](_ : _ = c * q ^+ j * (1 - h x / top)); last first.
    by move: (q ^+ j) => v; rewrite /q; move: (top^-1) (d) (c) => y z w; ring.
  by rewrite mulr_ge0 // subr_ge0 ler_pdivrMr // mul1r.
have /geometric_tends_to0/(tends_toZ c)/(_ d d_gt0)[n1 decayed] : 0 <= q < 1.
  by rewrite q_ge0 gtrDl oppr_lt0 invr_gt0.
exists (n1 + n0)%N => n large; have -> : n = (n - n0 + n0)%N by move: large; clear; lia.
rewrite subr0 (le_lt_trans (bound _ _ nx0)) // (le_lt_trans (ler_wpM2l _ (h_le _))) //.
rewrite -ltr_pdivlMr // [e / top](_ : _ = d + d); last by rewrite /d; field; rewrite gt_eqF.
rewrite ltrD2l; have /decayed : (n1 <= n - n0)%N by move: large; clear; lia.
by rewrite mulr0 subr0 ger0_norm.
Qed.

Theorem settles u f :
  (forall x, node x -> tends_to (fun n => u n.+1 x - average (u n) x) (f x - average f x)) ->
  forall x, node x -> tends_to (u^~ x) (f x).
Proof.
move=> near x nx; have /(tends_toD (tends_to_const (f x))) : tends_to (fun n => u n x - f x) 0.
  apply: (fades (u := fun n x => u n x - f x)) nx => y /near/tends_toB.
  move/(_ _ _ (tends_to_const (f y - average f y))); rewrite subrr; apply: eq_tends_to => n.
  by rewrite averageB; move: (average _ _) (average _ _) => a b; ring.
by rewrite addr0; apply: eq_tends_to => n; rewrite addrC subrK.
Qed.

End Descent.
