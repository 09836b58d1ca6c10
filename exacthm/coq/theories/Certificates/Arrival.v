(** * The time of arrival of a finite chain, and the drift theorem for it *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Chains.Limits Chains.Laws Chains.Descent.
From ExactHM Require Import Chains.Comparison Certificates.ProgramLanguage Certificates.StringLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Arrival.
Variables (R : archiRealFieldType) (T : finType).
Implicit Types (P : T -> T -> R) (f : T -> R).

Definition fall P f x := \sum_y P x y * (f x - f y).

Lemma fallE P f x : \sum_y P x y = 1 -> fall P f x = f x - \sum_y P x y * f y.
Proof.
by move=> total; rewrite /fall (eq_bigr _ (fun y _ => mulrBr _ _ _)) sumrB -mulr_suml total mul1r.
Qed.

Lemma some_fall P f x : (forall y, 0 <= P x y) -> 0 < fall P f x ->
  [exists y, (0 < P x y) && (f y < f x)].
Proof.
move=> ge0; rewrite ltNge; apply: contraR => /existsPn none.
rewrite -oppr_ge0 -sumrN; apply: sumr_ge0 => y _; rewrite oppr_ge0.
have /nandP[|] := none y; rewrite -leNgt => le.
  by rewrite (@le_anti _ _ (P x y) 0) ?mul0r // le ge0.
by rewrite mulr_ge0_le0 ?ge0 ?subr_le0.
Qed.

(** ** Selection *)

Lemma selected_mean mutant kept f x : \sum_y mutant x y = 1 ->
  \sum_y selected mutant kept x y * f y = f x + \sum_y mutant x y * (kept x y * (f y - f x)).
Proof.
move=> total; under eq_bigr do rewrite mulrDl -[_%:R * _ * _]mulrA.
rewrite big_split /= (sum_point x (fun y => _ * f y)) -[X in _ = X + _]mul1r -[in RHS]total.
rewrite !mulr_suml -!big_split; apply: eq_bigr => y _ /=.
by rewrite -!mulrA -!mulrDr mulrBl mul1r mulrBr addrCA.
Qed.

Lemma selected_total mutant kept (x : T) :
  \sum_y mutant x y = 1 :> R -> \sum_y selected mutant kept x y = 1.
Proof.
move/(selected_mean kept (fun=> 1)); rewrite -mulr_suml mulr1 => ->.
by rewrite big1 ?addr0 // => y _; rewrite subrr !mulr0.
Qed.

Lemma selected_fall mutant kept f x : \sum_y mutant x y = 1 ->
  fall (selected mutant kept) f x = \sum_y mutant x y * (kept x y * (f x - f y)).
Proof.
move=> total; rewrite fallE ?selected_total // selected_mean // opprD addNKr -sumrN.
by apply: eq_bigr => y _; rewrite -!mulrN opprB.
Qed.

Lemma selected_stochastic (mutant kept : T -> T -> R) :
  stochastic mutant -> (forall x y, 0 <= kept x y <= 1) -> stochastic (selected mutant kept).
Proof.
move=> law chance x; have [ge0 total] := law x; split=> [y|]; last exact: selected_total.
rewrite addr_ge0 ?mulr_ge0 ?ler0n //; first by case/andP: (chance x y).
by apply: sumr_ge0 => z _; rewrite mulr_ge0 // subr_ge0; case/andP: (chance x z).
Qed.

(** ** Starts *)

Lemma eq_arrival P Q (arrived failed arrived' failed' : pred T) t :
  P =2 Q -> arrived =1 arrived' -> failed =1 failed' ->
  arrival P arrived failed t =1 arrival Q arrived' failed' t.
Proof.
move=> PQ same_end same_failure; elim: t => [|t IH] x /=; rewrite same_end same_failure //.
by under eq_bigr do rewrite PQ IH.
Qed.

Variables (P : T -> T -> R) (arrived failed : pred T).

Definition partial_moment k n x := \sum_(t < n) t%:R ^+ k * arrival P arrived failed t x.

Lemma moment_from x k c :
  arrival_moment P arrived failed (fun y => (x == y)%:R) k c <-> tends_to (partial_moment k ^~ x) c.
Proof. by split; apply: eq_tends_to => n; apply: eq_bigr => t _; rewrite sum_point. Qed.

Lemma moment_mixed first k f : (forall x, tends_to (partial_moment k ^~ x) (f x)) ->
  arrival_moment P arrived failed first k (\sum_x first x * f x).
Proof.
move=> each; apply: eq_tends_to (tends_to_sum _ (fun x _ => tends_toZ (first x) (each x))) => n.
rewrite (eq_bigr _ (fun x _ => mulr_sumr _ _ _ _)) exchange_big; apply: eq_bigr => t _.
by rewrite mulr_sumr; apply: eq_bigr => x _; rewrite mulrCA.
Qed.

(** ** A walk that never fails, and can always lower a rank *)

Variable rank : T -> R.
Hypotheses (chain : stochastic P) (never : forall x, failed x = false).
Hypothesis down : forall x, ~~ arrived x -> [exists y, (0 < P x y) && (rank y < rank x)].

Let steps x := [seq (P x y, y) | y <- enum T].
Local Notation average := (average (predC arrived) steps).

Let walk : descends predT (predC arrived) steps (fun x => [:: rank x]) (enum T).
Proof.
split=> [x _ | x _ _ _ /mapP[y _ ->] | x _ /down/existsP[y /andP[possible less]]].
- by rewrite mem_enum.
- by have [/(_ y) ? _] := chain x.
by rewrite has_map; apply/hasP; exists y; rewrite ?mem_enum //= possible less.
Qed.

Let averageE f x : average f x = if arrived x then 0 else \sum_y P x y * f y.
Proof.
rewrite /Descent.average /outflow big_map big_enum big_map big_enum /= if_neg; have [_ ->] := chain x.
by under eq_bigr do rewrite divr1.
Qed.

Let driftE f x : drift (predC arrived) steps f x = if arrived x then f x else fall P f x.
Proof. by rewrite /drift averageE fallE; [case: ifP; rewrite ?subr0 | case: (chain x)]. Qed.

Let partial_step k n x : partial_moment k n.+1 x = if arrived x then 0 ^+ k
  else \sum_y P x y * \sum_(t < n) t.+1%:R ^+ k * arrival P arrived failed t y.
Proof.
rewrite /partial_moment big_ord_recl /= never; case: ifP => _.
  by rewrite -mulr_suml mulr0 mulr1 addr0.
rewrite mulr0 add0r (eq_bigr _ (fun t _ => mulr_sumr _ _ _ _)) exchange_big; apply: eq_bigr => y _.
by rewrite mulr_sumr; apply: eq_bigr => t _; rewrite mulrCA.
Qed.

Lemma surely_arrives x : tends_to (partial_moment 0 ^~ x) 1.
Proof.
apply: (settles walk (u := partial_moment 0) (f := fun=> 1)) => // {}x _.
apply: eq_tends_to (tends_to_const _) => n; rewrite partial_step !averageE; case: ifP => // _.
by rewrite -mulr_suml (proj2 (chain x)) mulr1 !subrr.
Qed.

(** The mean time exists. A potential that falls by at least 1 lies above it, and one that falls by
    at most 1 lies below it. *)
Theorem drift_theorem : exists mean : T -> R,
  [/\ forall x, tends_to (partial_moment 1 ^~ x) (mean x),
      forall f, (forall x, if arrived x then 0 <= f x else 1 <= fall P f x) -> forall x, mean x <= f x
    & forall f, (forall x, if arrived x then f x <= 0 else fall P f x <= 1) -> forall x, f x <= mean x].
Proof.
have [mean solved] := drift_onto walk (fun x => if arrived x then 0 else 1).
exists mean; split=> [x | f falls x | f falls x]; last first.
1,2: by apply: (drift_le walk) => // y _; rewrite solved // driftE; case: ifP (falls y).
apply: (settles walk (u := partial_moment 1)) => // {}x _; rewrite [_ - _]solved //.
case: ifP => there.
  by apply: eq_tends_to (tends_to_const _) => n; rewrite partial_step averageE there subr0.
have := tends_to_sum (index_enum T) (fun y (_ : true) => tends_toZ (P x y) (surely_arrives y)).
rewrite -mulr_suml (proj2 (chain x)) mulr1; apply: eq_tends_to => n.
rewrite partial_step averageE there -sumrB; apply: eq_bigr => y _; rewrite -mulrBr -sumrB.
by congr (_ * _); apply: eq_bigr => t _; rewrite -mulrBl !expr1 mulrS addrK.
Qed.

End Arrival.
