(** * The rule averaging: a bound on the mean from each distance is one from a uniform start

    The statement that it rests on is that of checker/strings/rules.py. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
From ExactHM Require Import Compatibility Definitions Chains.Limits Walks.Strings Walks.Mutations.
From ExactHM Require Import Certificates.Language Certificates.Integers Certificates.ProgramLanguage.
From ExactHM Require Import Certificates.Substitution Certificates.Pieces Certificates.Leaves.
From ExactHM Require Import Certificates.StringLanguage Certificates.StringMeasures.
From ExactHM Require Import Certificates.Arrival Certificates.Distances.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Definition from_name W name := StringWalk (sites W) (letters W) (mutating W) (rate W)
  (distance_name W) (fitness W) (ratio W) (arrives_at W) (fails_at W) (Some (Var name)).

Definition for_name W name c := Case (formulas c) (provided c ++ within W (Var name)).

Definition is_mean_bound name f :=
  if (measured f, compared f) is (Mean, (AtMost | AtLeast))
    then avoids [:: name] (claimed f) else false.

Definition fits_averaging W integers c name :=
  [&& is_apart W integers c [:: name], all (is_mean_bound name) (formulas c) & ~~ starts_at W].

Local Open Scope ring_scope.

(** The number of strings at each distance depends on neither the letters nor the goal. *)
Lemma sum_by_distance (R : archiRealFieldType) (A B : finType) N (a : N.-tuple A) (b : N.-tuple B) g :
  #|A| = #|B| -> \sum_(x : N.-tuple A) g (distance x a) = \sum_(y : N.-tuple B) g (distance y b) :> R.
Proof.
move=> same; elim: N a b g => [|N IH] a b g.
  rewrite (big_pred1 a) => [|x]; last by rewrite [x]tuple0 [a]tuple0.
  by rewrite (big_pred1 b) ?distancexx // => y; rewrite [y]tuple0 [b]tuple0.
have first_site (C : finType) c (goal : N.-tuple C) :
    \sum_(x : N.+1.-tuple C) g (distance x (c :: goal)) =
    \sum_(x : N.-tuple C) g (distance x goal)
      + (\sum_(x : N.-tuple C) g (distance x goal).+1) *+ #|C|.-1.
  rewrite sum_tuples (bigD1 c) // -(cardC1 c) -sumr_const; congr (_ + _).
    by apply: eq_bigr => x _; rewrite distance_cons eqxx.
  by apply: eq_bigr => e /= differ; apply: eq_bigr => x _; rewrite distance_cons differ.
case/tupleP: a => ? a; case/tupleP: b => ? b.
by rewrite !first_site same (IH a b) (IH a b (g \o succn)).
Qed.

Section OneCase.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (W : string_walk) (integers : seq string) (c : program_case) (name : string) (p : point R).

Local Notation value := (value quantity).
Local Notation from d := (update p name d%:R).

Hypothesis fits : fits_averaging W integers c name.
Hypothesis a_walk : is_walk quantity W p.

Let apart : is_apart W integers c [:: name]. Proof. by case/andP: fits. Qed.

Let near_start d : near W [:: name] p (from d).
Proof. by apply: alike_update => //; rewrite !inE eqxx orbT. Qed.

Lemma same_walk d (A : finType) N (goal : N.-tuple A) :
  string_step quantity (from_name W name) (from d) goal =2 string_step quantity W p goal.
Proof.
have [_ _ same_rate same_ratio] := near_constants quantity apart (near_start d).
have same_keeps a b : keeps quantity (from_name W name) (from d) a b = keeps quantity W p a b.
  have [_ _ free] := free_ends apart; rewrite /keeps -!(near_sum quantity _ (near_start d) free) /=.
  by case: ratio same_ratio => // r ->.
move=> x y; rewrite /string_step /selected /mutant /= same_rate same_keeps.
by under eq_bigr do rewrite same_keeps.
Qed.

Lemma mean_from d v (A : finType) N (goal x : N.-tuple A) :
  value p (sites W) = N%:R -> value p (letters W) = #|A|%:R -> distance x goal = d ->
  string_measures quantity (from_name W name) (from d) Mean v ->
  measures_from quantity W p goal (fun y => (x == y)%:R) Mean v.
Proof.
have [<- <- _ _] := near_constants quantity apart (near_start d); have [? ? _] := free_ends apart.
move=> sized lettered started [_ /(_ A N goal sized lettered x)[]];
  first by rewrite /= update_at -started.
move=> certain mean; split; [move: certain | move: mean].
all: move/moment_from => known; apply/moment_from; apply: eq_tends_to known => n; apply: eq_bigr => t _.
all: by congr (_ * _); apply: (eq_arrival t (same_walk d goal)) => y;
  apply: (near_met _ _ (near_start d)).
Qed.

Lemma averaged f : is_mean_bound name f ->
  (forall d : nat, d%:R <= value p (sites W) ->
    string_formula_holds quantity (from_name W name) (from d) f) ->
  string_formula_holds quantity W p f.
Proof.
case: f => -[] // s bound asked; have [N [L [_ [[sized _] [lettered _] _ _]]]] := a_walk.
have [free signed] : avoids [:: name] bound /\ (s = AtMost \/ s = AtLeast) by case: s asked; auto.
have same d : alike [:: name] (from d) p by apply: alike_update; rewrite ?inE.
rewrite sized => each; split.
  have [+ _] := each 0%N (ler0n _ _); apply: eq_defined => other.
  by move/hasPn: free => /[apply] /same.
have /fin_all_exists[mean is_mean] (d : 'I_N.+1) : exists v,
    string_measures quantity (from_name W name) (from d) Mean v /\ compare s v (value p bound).
  by have [|_] := each d; rewrite ?ler_nat ?leq_ord //= (alike_value quantity (same d) free).
have [_ several _ _] := walk_sizes a_walk sized lettered.
have [_ [model _]] := some_strings several (leq0n N); pose share : R := (L ^ N)%:R^-1.
have total (A : finType) : #|A| = L -> \sum_(x : N.-tuple A) share = 1.
  move=> counted; rewrite sumr_const card_tuple counted -mulr_natr mulVf // pnatr_eq0 -lt0n.
  by rewrite expn_gt0 ltnW.
exists (\sum_(x : N.-tuple 'I_L) share * mean (inord (distance x model))); split; last first.
  rewrite /= -[value p bound]mul1r -(total _ (card_ord L)) mulr_suml.
  by case: signed is_mean => -> is_mean; apply: ler_sum => x _;
    apply: ler_wpM2l (proj2 (is_mean _)); rewrite invr_ge0 ler0n.
split=> // A n goal sized' lettered'; case/and3P: fits => _ _; case: starts_at => // _.
have is_N : n = N by apply/eqP; rewrite -(eqr_nat R) -sized -sized'.
have counted : #|A| = L by apply/eqP; rewrite -(eqr_nat R) -lettered -lettered'.
move: goal; rewrite is_N counted -/share => goal.
rewrite (sum_by_distance model goal (fun d => share * mean (inord d))) ?card_ord //.
have from_each x := mean_from sized lettered' (esym (inordK (distance_le x goal))) (proj1 (is_mean _)).
split; last by apply: moment_mixed => x; case: (from_each x) => _ /moment_from.
rewrite -[X in arrival_moment _ _ _ _ _ X]mulr1 -{1}(total _ counted) mulr_suml.
by apply: moment_mixed => x; case: (from_each x) => /moment_from.
Qed.

Theorem averages : every (fun name => integer (p name)) integers ->
  all (is_true_at quantity p) (provided c) ->
  string_case_holds quantity (from_name W name) (rcons integers name) (for_name W name c) ->
  every (string_formula_holds quantity W p) (formulas c).
Proof.
move=> whole admitted given; have : forall d : nat, d%:R <= value p (sites W) ->
    every (string_formula_holds quantity (from_name W name) (from d)) (formulas c).
  move=> d small; apply: (under_elim (given (from d) _)).
    rewrite -cats1; apply/every_cat; split; first exact: (near_whole apart whole).
    by rewrite /= update_at; split=> //; apply: integer_nat.
  rewrite all_cat (near_admitted apart admitted) //= /is_true_at /= update_at.
  by have [-> _ _ _] := near_constants quantity apart (near_start d); rewrite small ler0n.
case/and3P: fits => _ + _; elim: (formulas c) => //= f rest IH /andP[asked /IH{}IH] each.
by split; [apply: averaged asked _ | apply: IH] => d /each[].
Qed.

End OneCase.

(** The case comes from the one at this place in the statement about each start. *)
Theorem by_averaging (R : archiRealFieldType) (quantity : string -> seq R -> R) W integers c
    given (proved : strings_hold quantity given) place lemmas :
  let name := last EmptyString (whole_names given) in
  let needed := [:: about_constants W integers c] in
  (walk_of given, whole_names given, ohead (drop place (walk_cases given)), map comparisons lemmas,
   all2 serves lemmas needed && fits_averaging W integers c name)
    = (from_name W name, rcons integers name, Some (for_name W name c), map comparisons needed, true) ->
  every (holds quantity) lemmas -> string_case_holds quantity W integers c.
Proof.
move=> name needed /pair_equal_spec[/pair_equal_spec[/pair_equal_spec[/pair_equal_spec[]]]].
move=> is_same names found same /andP[served fits] /(lemmas_meet same served)[constants _].
apply: (by_constants constants) => p whole admitted; have /andP[apart _] := fits.
apply: (averages fits (walk_exists apart whole admitted constants) whole admitted).
by rewrite -is_same -names; apply: every_at (proj2 proved) found.
Qed.
