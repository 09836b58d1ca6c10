(** * Whatever solves the first-step equations is an expectation over a program's paths

    A node is a state with a label. The steps between nodes are the program's moves. From a node
    that is lost, they lead only to others that are, and never to the target. *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra ring.
From ExactHM Require Import Compatibility Definitions Chains.Limits Chains.Descent Chains.Comparison.
From ExactHM Require Import Certificates.Language Certificates.ProgramLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Paths.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R) (P : program) (p : point R).

Local Notation arriving := (arriving quantity P p).
Local Notation stops := (stops quantity P p).
Local Notation moves := (moves quantity P p).
Local Notation leads := (leads quantity P p).
Local Notation total_weight := (total_weight quantity P p).
Local Notation arrived x := (meets quantity P p x (target P)).
Local Notation stay_mean := (stay_mean quantity P p).
Local Notation stay_variance := (stay_variance quantity P p).

Lemma arriving_linear a b t : forall f g h x, (forall path y, f path y = a * g path y + b * h path y) ->
  arriving f t x = a * arriving g t x + b * arriving h t x.
Proof.
have nought : 0 = a * 0 + b * 0 by rewrite !mulr0 addr0.
elim: t => [|t IH] f g h x fgh /=; do 2!case: ifP => // _.
rewrite !mulr_sumr -big_split; apply: eq_bigr => m _ /=.
rewrite (IH _ (fun path => g (x :: path)) (fun path => h (x :: path))) //.
by rewrite mulrDr !(mulrCA (_ / _)).
Qed.

Let partial f n x := \sum_(t < n) arriving f t x.

Lemma partial_linear a b f g h n x : (forall path y, f path y = a * g path y + b * h path y) ->
  partial f n x = a * partial g n x + b * partial h n x.
Proof.
by move=> fgh; rewrite !mulr_sumr -big_split; apply: eq_bigr => t _; apply: arriving_linear.
Qed.

Lemma partial_stopped f n x : stops x -> partial f n.+1 x = if arrived x then f [::] x else 0.
Proof.
rewrite /partial big_ord_recl /ProgramLanguage.stops /=.
by case: ifP => /= [_ _ | _ ->]; rewrite big1 ?addr0.
Qed.

Lemma partial_step f n x : ~~ stops x -> partial f n.+1 x =
  \sum_(m <- moves x) m.1 / total_weight x * partial (fun path => f (x :: path)) n m.2.
Proof.
case/norP=> /negbTE missed /negbTE allowed; rewrite /partial big_ord_recl /= missed allowed add0r.
by rewrite exchange_big; apply: eq_bigr => m _; rewrite mulr_sumr.
Qed.

Variables (T : eqType) (node lost : pred T) (state : T -> seq R) (steps : T -> seq (R * T)).

Definition moving n := ~~ lost n && ~~ stops (state n).

Record follows : Prop := Follows {
  same_moves : forall n, node n -> ~~ stops (state n) ->
    moves (state n) = [seq (m.1, state m.2) | m <- steps n & m.1 != 0];
  closed : forall n m, node n -> ~~ stops (state n) -> m \in steps n ->
    [/\ 0 <= m.1, node m.2 & lost n -> lost m.2];
  astray : forall n, node n -> lost n -> ~~ arrived (state n) }.

Hypothesis followed : follows.

Lemma leads_to_node x y n : leads x y -> node n -> state n = x ->
  exists k, [/\ node k, state k = y & lost n -> lost k].
Proof.
move=> path; elim: path n => {x y} [x n | x m y going + _ IH n nn nx]; first by exists n.
rewrite -nx in going *; rewrite (same_moves followed) // => /mapP[k].
rewrite mem_filter => /andP[_ /(closed followed nn going)[_ nk keeps]] mk.
by have [|l [nl ly still]] := IH _ nk; [rewrite mk | exists l; split=> // /keeps].
Qed.

Lemma sum_moves n (F : seq R -> R) : node n -> ~~ stops (state n) ->
  \sum_(m <- moves (state n)) m.1 * F m.2 = \sum_(m <- steps n) m.1 * F (state m.2).
Proof.
move=> nn going; rewrite (same_moves followed) // big_map big_filter big_mkcond.
by apply: eq_bigr => m _ /=; case: eqP => // ->; rewrite mul0r.
Qed.

Lemma total_outflow n : node n -> ~~ stops (state n) -> total_weight (state n) = outflow steps n.
Proof.
move=> nn /(sum_moves (fun=> 1) nn); rewrite -!mulr_suml !mulr1; exact: id.
Qed.

Lemma shares n (F : seq R -> R) : node n -> ~~ stops (state n) ->
  \sum_(m <- moves (state n)) m.1 / total_weight (state n) * F m.2 =
  \sum_(m <- steps n) m.1 / outflow steps n * F (state m.2).
Proof.
move=> nn going; rewrite total_outflow //.
rewrite (eq_bigr _ (fun m _ => esym (mulrA _ _ _))) (sum_moves (fun x => _ * F x)) //.
by apply: eq_bigr => m _; rewrite mulrA.
Qed.

Lemma never t : forall f n, node n -> lost n -> arriving f t (state n) = 0.
Proof.
elim: t => [|t IH] f n nn ln /=; have /negbTE missed := astray followed nn ln.
  by rewrite missed if_same.
rewrite missed; case: ifP => // allowed.
have going : ~~ stops (state n) by rewrite /ProgramLanguage.stops missed allowed.
rewrite shares // big_seq big1 // => m /(closed followed nn going)[_ nm /(_ ln) lm].
by rewrite IH ?mulr0.
Qed.

Variables (rank : T -> seq R) (nodes : seq T).
Hypothesis walk : descends node moving steps rank nodes.

Local Notation average := (average moving steps).
Local Notation outflow := (outflow steps).

Definition is_expectation f (F : T -> R) :=
  forall n, node n -> tends_to (fun t => partial f t (state n)) (F n).

Lemma expectation0 : is_expectation (fun _ _ => 0) (fun=> 0).
Proof.
move=> n _; apply: eq_tends_to (tends_to_const 0) => t.
by rewrite (@partial_linear 0 0 _ (fun _ _ => 0) (fun _ _ => 0)) => *; rewrite !mul0r addr0.
Qed.

Lemma expectation_linear a b f h F H : is_expectation f F -> is_expectation h H ->
  is_expectation (fun path y => a * f path y + b * h path y) (fun n => a * F n + b * H n).
Proof.
move=> fF hH n nn; apply: eq_tends_to (tends_toD (tends_toZ a (fF n nn)) (tends_toZ b (hH n nn))).
by move=> t; apply/esym/partial_linear.
Qed.

(** [F] is [last] at the target, 0 where the walk fails, and elsewhere falls by [source] in all.
    Or, with another sign than [Equal], by at least or at most those. *)
Definition obeys sign (F : T -> R) (last : seq R -> R) (source : T -> R) := forall n, node n ->
  if moving n then compare sign (\sum_(m <- steps n) m.1 * (F n - F m.2)) (source n)
  else compare sign (F n) (if arrived (state n) then last (state n) else 0).

Definition solves := obeys Equal.

Lemma average_falls F n : node n -> moving n ->
  average F n = F n - (\sum_(m <- steps n) m.1 * (F n - F m.2)) / outflow n.
Proof.
move=> nn mn; rewrite /Descent.average mn.
rewrite (eq_bigr _ (fun m _ => mulrBr _ _ _)) sumrB -mulr_suml mulrBl [_ * F n]mulrC.
rewrite mulfK ?gt_eqF ?(outflow_gt0 walk) // subKr mulr_suml.
by apply: eq_bigr => m _; rewrite mulrAC.
Qed.

Lemma solves_average F last source n : solves F last source -> node n -> moving n ->
  average F n = F n - source n / outflow n.
Proof. by move=> + nn mn => /(_ n nn); rewrite mn average_falls // => ->. Qed.

Lemma driftE F n : node n -> drift moving steps F n =
  if moving n then (\sum_(m <- steps n) m.1 * (F n - F m.2)) / outflow n else F n.
Proof.
move=> nn; rewrite /drift; case: ifP => mn; first by rewrite average_falls // subKr.
by rewrite /Descent.average mn subr0.
Qed.

Lemma solvable last source : exists F, solves F last source.
Proof.
have [F solved] := drift_onto walk (fun n =>
  if moving n then source n / outflow n else if arrived (state n) then last (state n) else 0).
exists F => n nn; have := solved n nn; rewrite driftE //; case: ifP => // mn.
by apply: mulIf; rewrite invr_eq0 gt_eqF ?(outflow_gt0 walk).
Qed.

(** The drift theorem. *)
Lemma obeys_le F H last source : obeys AtMost F last source -> obeys AtLeast H last source ->
  forall n, node n -> F n <= H n.
Proof.
move=> under over; apply: (drift_le walk) => n nn; rewrite !driftE //.
case: ifP (under n nn) (over n nn) => /= mn low /(le_trans low) // less.
by rewrite ler_wpM2r // invr_ge0 ltW ?(outflow_gt0 walk).
Qed.

Lemma solves_both F last source :
  solves F last source -> obeys AtMost F last source /\ obeys AtLeast F last source.
Proof. by move=> solved; split=> n /solved /=; case: ifP => _ ->. Qed.

Lemma average_linear a b F H n :
  average (fun k => a * F k + b * H k) n = a * average F n + b * average H n.
Proof.
rewrite /Descent.average; case: ifP => _; last by rewrite !mulr0 addr0.
by rewrite !mulr_sumr -big_split; apply: eq_bigr => m _; rewrite mulrDr !(mulrCA (_ / _)).
Qed.

(** A first state [x] adds [gain x] to [f], and the expectation of that is known. *)
Lemma by_one_step f F last source (gain : seq R -> _) (G : seq R -> T -> R) :
  solves F last source -> (forall x, f [::] x = last x) ->
  (forall x path y, f (x :: path) y = f path y + gain x path y) ->
  (forall x, is_expectation (gain x) (G x)) ->
  (forall n, node n -> moving n -> average (G (state n)) n = source n / outflow n) ->
  is_expectation f F.
Proof.
move=> solved ends gains known sourced.
apply: (settles walk (u := fun t n => partial f t (state n))) => n nn.
case: (boolP (moving n)) => [mn | still]; last first.
  have := solved n nn; rewrite /Descent.average (negbTE still) => ->.
  apply: eq_tends_to (tends_to_const _) => t; congr (_ - _).
  case/nandP: still => /negPn => [ln | /partial_stopped ->]; last by rewrite ends.
  by rewrite (negbTE (astray followed nn ln)) /partial big1 // => i _; apply: never.
rewrite (solves_average solved) // subKr -sourced // /Descent.average mn big_seq.
have going : ~~ stops (state n) by case/andP: mn.
apply: (@eq_tends_to _ (fun t => \sum_(m <- steps n | m \in steps n)
  m.1 / outflow n * partial (gain (state n)) t (state m.2))) => [t|]; last first.
  by apply: tends_to_sum => m /(closed followed nn going)[_ nm _]; apply/tends_toZ/known.
rewrite -big_seq partial_step // shares // -sumrB; apply: eq_bigr => m _; rewrite -mulrBr.
rewrite (@partial_linear 1 1 (fun path => f (state n :: path)) f (gain (state n))) => [|path y].
  by rewrite !mul1r addrC addKr.
by rewrite !mul1r.
Qed.

Theorem at_the_end F last : solves F last (fun=> 0) -> is_expectation (fun=> last) F.
Proof.
move/by_one_step => /(_ _ (fun _ _ _ => 0) (fun _ _ => 0)); apply=> // [x path y | _ | n _ mn].
- by rewrite addr0.
- exact: expectation0.
by rewrite /Descent.average mn mul0r big1 // => m _; rewrite mulr0.
Qed.

Variables chance first second : T -> R.
Hypothesis solves_chance : solves chance (fun=> 1) (fun=> 0).
Hypothesis solves_first :
  solves first (fun=> 0) (fun n => outflow n * (stay_mean (state n) * chance n)).

Theorem first_moment : is_expectation (moment1 quantity P p) first.
Proof.
have known x := expectation_linear (stay_mean x) 0 (at_the_end solves_chance) expectation0.
apply: (by_one_step solves_first _ _ known) => [x | x path y | n nn mn].
- by rewrite /moment1 big_nil.
- by rewrite /moment1 big_cons mulr0 addr0 mulr1 addrC.
rewrite (average_linear _ _ chance (fun=> 0)) (solves_average solves_chance) // !mul0r addr0 subr0.
by rewrite [outflow n * _]mulrC mulfK ?gt_eqF ?(outflow_gt0 walk).
Qed.

Theorem second_moment :
  solves second (fun=> 0) (fun n =>
    let: (mean, variance) := (stay_mean (state n), stay_variance (state n)) in
    outflow n * (2%:R * mean * first n + (variance - mean ^+ 2) * chance n)) ->
  is_expectation (moment2 quantity P p) second.
Proof.
have known x := expectation_linear (2%:R * stay_mean x) (stay_mean x ^+ 2 + stay_variance x)
  first_moment (at_the_end solves_chance).
move=> solved; apply: (by_one_step solved _ _ known) => [x | x path y | n nn mn].
- by rewrite /moment2 /moment1 !big_nil expr2 mulr0 addr0.
- rewrite /moment2 /moment1 !big_cons.
  by move: (\sum_(_ <- _) _) (\sum_(_ <- _) _) (stay_mean x) (stay_variance x) => a b c d; ring.
rewrite average_linear (solves_average solves_chance) // (solves_average solves_first) //.
rewrite ![outflow n * _]mulrC !mulfK ?gt_eqF ?(outflow_gt0 walk) // mul0r.
by move: (stay_mean _) (stay_variance _) => a b; ring.
Qed.

End Paths.
