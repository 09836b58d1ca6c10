(** * The rule lumping: where one site mutates, the distance is the chain of a given program

    The claims are those of checker/strings/lumping.py, term for term. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ ring.
From ExactHM Require Import Compatibility Definitions Chains.Limits Chains.Laws Walks.Strings.
From ExactHM Require Import Walks.Mutations Certificates.Language Certificates.ProgramLanguage.
From ExactHM Require Import Certificates.Substitution Certificates.Pieces Certificates.Leaves.
From ExactHM Require Import Certificates.StringLanguage Certificates.Arrival Certificates.Distances.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Variant change := Down | Stay | Up.

(** The distance one less or one more, and whether a step there is sure to be kept. *)
Record neighbour := Neighbour { its_fitness : seq verdict; is_kept : bool }.

(** [next] has each update's change of the distance, or none if its weight is 0. *)
Variant lumping_leaf :=
  | Arrived of nat
  | Failed of nat
  | Steps (guards fitness : seq verdict) (down up : neighbour) (next : seq (option change)).

Section Claims.
Variables (W : string_walk) (integers : seq string) (c : program_case).
Variable program : seq (guarded (seq outcome)).
Local Open Scope claim_scope.

Local Notation here := (Var (distance_name W)).

Definition changed (by_ : change) :=
  match by_ with Down => here - 1 | Stay => here + 0 | Up => here + 1 end.

Definition update_claim (one : outcome * option change) :=
  if one.2 is Some by_ then assigned (assignments one.1) (distance_name W) == changed by_
  else weight one.1 == 0.

Definition weight_of (by_ : change) (routed : seq (outcome * option change)) :=
  sum_of [seq weight one.1 | one <- routed &
          match by_, one.2 with Down, Some Down | Up, Some Up => true | _, _ => false end].

(** [count] of the sites * (letters - 1) mutations lead to that neighbour. *)
Definition neighbour_claims (fit weights count there : term) (n : neighbour) :=
  let later := term_at W there (fitness W) (its_fitness n) in
  let kept := if is_kept n then 1 else if ratio W is Some r then r ^ (fit - later) else 0 in
  claims_at W there (fitness W) (its_fitness n) ++
  [:: if is_kept n then later >= fit else later < fit;
      weights * (sites W * (letters W - 1)) == rate W * count * kept].

Definition lumping_claims (l : lumping_leaf) :=
  match l with
  | Arrived place => decided (arrives_at W) (Holds place)
  | Failed place => decided (fails_at W) (Holds place)
  | Steps guards verdicts down up next =>
      all_decided program guards ++
      if chosen program guards is [:: updates] then
        let routed := paired None updates next in
        let fit := term_at W here (fitness W) verdicts in
        (sum_of (map weight updates) == 1) :: map update_claim routed
        ++ claims_at W here (fitness W) verdicts
        ++ neighbour_claims fit (weight_of Down routed) here (changed Down) down
        ++ neighbour_claims fit (weight_of Up routed) ((sites W - here) * (letters W - 1))
          (changed Up) up
      else [:: absurd]
  end.

Definition lumping_obligations proof :=
  about_constants W integers c :: for_each W integers c [:: distance_name W] lumping_claims proof.

Definition fits_lumping :=
  [&& is_apart W integers c [::], all (fun one => ~~ has assumed (body one)) program,
      all (fun f => if measured f is AtTarget then false else true) (formulas c)
    & if (mutating W, starts_at W) is (OneSite, Some _) then true else false].

End Claims.

Local Open Scope ring_scope.

Section OneCase.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (W : string_walk) (integers : seq string) (c : program_case).
Variables (program : seq (guarded (seq outcome))) (proof : tree lumping_leaf) (p : point R).

Local Notation value := (value quantity).
Local Notation sure := (sure quantity).
Local Notation here := (distance_name W).
Local Notation chain := (on_distance W program).
Local Notation keeps := (keeps quantity W p).

Hypothesis fits : fits_lumping W integers c program.
Hypothesis whole : every (fun name => integer (p name)) integers.
Hypothesis admitted : all (is_true_at quantity p) (provided c).
Hypothesis all_met : every (met quantity) (lumping_obligations W integers c program proof).

Let apart : is_apart W integers c [::]. Proof. by case/andP: fits. Qed.
Let a_walk : is_walk quantity W p. Proof. by case: all_met => /(walk_exists apart whole admitted). Qed.

Let kind : mutating W = OneSite /\ starts_at W.
Proof. by case/and4P: fits => _ _ _; case: mutating starts_at => // -[]. Qed.

Lemma nothing_assumed : assumptions quantity chain p.
Proof.
move=> x _ _; case/and3P: fits => _ + _; rewrite /enabled [commands _]/=;
  move: (meets _ _ _ _) => is_on.
elim: (program) => //= one rest IH /andP[none /IH]; case: ifP => //= _ later; apply/every_cat;
  split=> //.
by elim: (body one) none => //= u updates IHu /norP[/negbTE -> /IHu].
Qed.

Lemma routed_mean q (g : R -> R) updates next (routed := paired None updates next) (d := q here) :
  every (sure q) (map (update_claim W) routed) ->
  \sum_(u <- updates) value q (weight u) * g (value q (assigned (assignments u) here)) =
  (\sum_(u <- updates) value q (weight u)) * g d
  + value q (weight_of Down routed) * (g (d - 1) - g d)
    + value q (weight_of Up routed) * (g (d + 1) - g d).
Proof.
rewrite {}/routed !sum_value !big_map !big_filter.
elim: updates next => [|u updates IH] next; first by rewrite !big_nil !mul0r !addr0.
case=> -[_ +] /IH; rewrite /= !big_cons /update_claim /= => + ->.
set a := \sum_(_ <- updates) _; set b := \sum_(_ <- _ | _) _; set e := \sum_(_ <- _ | _) _.
case: head => [[]|]; rewrite /true_at /= => ->; rewrite -/d -?[(int_of_Z 1)%:~R]/(1 : R) ?[d + 0]addr0.
all: by move: (value q (weight u)) (g d) (g (d - 1)) (g (d + 1)) => w same down up; ring.
Qed.

Lemma neighbour_weight q fit weights count there n : near W [::] p q ->
  value q fit = sum_at quantity W p (fitness W) (q here) ->
  every (sure q) (neighbour_claims W fit weights count there n) ->
  value q weights * (value p (sites W) * (value p (letters W) - 1)) =
  value p (rate W) * value q count * keeps (q here) (value q there).
Proof.
move=> nq is_fit; have [_ _ free] := free_ends apart.
case/every_cat=> /(value_at nq free) later [[_ order] [[_ +] _]]; rewrite /true_at /=.
have [-> -> -> same_ratio ->] := near_constants quantity apart nq; congr (_ * _).
rewrite /StringLanguage.keeps -is_fit -later; case: is_kept order => [le | lt].
  by rewrite [_ <= _]le.
by rewrite (lt_geF lt); case: ratio same_ratio => //= r ->.
Qed.

Section Strings.
Variables (A : finType) (N : nat) (goal : N.-tuple A).
Hypotheses (sized : value p (sites W) = N%:R) (lettered : value p (letters W) = #|A|%:R).

Local Notation far := (far R goal).
Local Notation P := (string_step quantity W p goal).
Local Notation arrived := (fun x => is_met quantity W p (arrives_at W) (far x)).
Local Notation failed := (fun x => is_met quantity W p (fails_at W) (far x)).

Lemma same_step (g : seq R -> R) x : arrived x = false -> failed x = false ->
  \sum_(m <- moves quantity chain p [:: far x]) m.1 / total_weight quantity chain p [:: far x] * g m.2 =
  \sum_y P x y * g [:: far y].
Proof.
have [some several _ _] := walk_sizes a_walk sized lettered; have [? ? free] := free_ends apart.
pose q := update p here (far x); have is_d : q here = far x by apply: update_at.
have nq : near W [::] p q by apply: alike_update => //; rewrite inE.
case: all_met => _ /(at_each apart whole admitted nq)[].
  by split=> //; exists (distance x goal); rewrite // is_d sized ler_nat distance_le.
case=> [place | place | guards verdicts down up next].
1,2: by move/(decided_at nq); rewrite /= is_d => ->.
case/every_cat=> /(@chosen_enabled _ _ chain p [:: far x]) -> + _ _.
rewrite /total_weight /moves [commands _]/=; case: enabled => [|updates [|? ?]];
  try by case=> /not_absurd.
case=> -[_ total] /every_cat[/(routed_mean (fun e => g [:: e])) mean].
case/every_cat=> /(value_at nq free) is_fit.
case/every_cat=> /(neighbour_weight nq is_fit) falls /(neighbour_weight nq is_fit) rises.
move: total; rewrite /true_at [compare _ _ _]/= sum_value big_map => total.
rewrite [flatten _]cats0 !big_filter big_rmcond => [|m /negPn/eqP ->]; last by rewrite !mul0r.
rewrite [\sum_(m <- _ | m.1 != 0) m.1]big_rmcond => [|m /negPn/eqP //].
rewrite [\sum_(m <- _) m.1]big_map total big_map; under eq_bigr do rewrite divr1.
rewrite mean total mul1r is_d /string_step /mutant (proj1 kind) selected_mean; last first.
  have := one_site_mean (value p (rate W)) goal x (fun=> 1) some several.
  by rewrite -mulr_suml subrr !mulr0 !addr0 mulr1.
rewrite (one_site_mean _ goal x (fun e => keeps (far x) e * (g [:: e] - g [:: far x]))) //.
have [same_sites same_letters _ _] := near_constants quantity apart nq.
have N_neq0 : N%:R != 0 :> R by rewrite pnatr_eq0 -lt0n.
have L_neq1 : #|A|%:R - 1 != 0 :> R by rewrite subr_eq0 pnatr_eq1 gtn_eqF.
move: (value q (weight_of Down _)) (value q (weight_of Up _)) falls rises => a b.
rewrite /= same_sites same_letters sized lettered is_d -[(int_of_Z 1)%:~R]/(1 : R) subrr mulr0.
move=> /(canRL (mulfK (mulf_neq0 N_neq0 L_neq1))) -> /(canRL (mulfK (mulf_neq0 N_neq0 L_neq1))) ->.
move: (keeps _ (_ - 1)) (keeps _ (_ + 1)) (g [:: _ - 1]) (g [:: _ + 1]) (g [:: far x])
  => k1 k2 g1 g2 g0.
move: (far x) (value p (rate W)) (N%:R) (#|A|%:R - 1) N_neq0 L_neq1 => d r n l n_neq0 l_neq0.
by field; rewrite n_neq0 l_neq0.
Qed.

Lemma same_arrival t : forall f (phi : nat -> R) x, (forall path last, f path last = phi (size path)) ->
  arriving quantity chain p f t [:: far x] = phi t * arrival P arrived failed t x.
Proof.
elim: t => [|t IH] f phi x timed /=; rewrite -![meets _ _ _ _ _]/(is_met quantity W p _ (far x)).
  by rewrite timed !if_same; case: ifP; rewrite ?mulr1 ?mulr0.
do 2![case: ifP => ?; first by rewrite mulr0].
rewrite same_step // mulr_sumr; apply: eq_bigr => y _.
by rewrite (IH _ (phi \o succn)) 1?mulrCA // => path last; rewrite timed.
Qed.

Lemma same_measures x what v : far x = value p (odflt 0%claim (starts_at W)) -> what <> AtTarget ->
  measures quantity chain p what v -> measures_from quantity W p goal (fun y => (x == y)%:R) what v.
Proof.
move=> started; have moment k f m : (forall path last, f path last = (size path)%:R ^+ k) ->
    expects quantity chain p f m -> arrival_moment P arrived failed (fun y => (x == y)%:R) k m.
  move=> timed; apply: eq_tends_to => n; apply: eq_bigr => t _.
  by rewrite sum_point -(same_arrival (phi := fun t => t%:R ^+ k) _ _ timed) started.
have time path last : moment1 quantity chain p path last = (size path)%:R ^+ 1.
  rewrite -sum1_size natr_sum; apply: eq_bigr => y _; exact: big_seq1.
have m0 := moment 0%N (@moment0 R) _ (fun _ _ => erefl); have m1 := moment 1%N _ _ time.
have m2 m : expects quantity chain p (moment2 quantity chain p) m ->
    arrival_moment P arrived failed (fun y => (x == y)%:R) 2 m.
  by apply: moment => path last; rewrite /moment2 time big1 ?addr0.
case: what => // _.
- exact: m0.
- by case=> /m0 ? /m1.
- by case=> c1 [c2 [/m0 ? /m1 ? /m2 ? ?]]; exists c1, c2.
- by case=> c0 [c1 [/m0 ? ? /m1 ? ?]]; exists c0, c1.
by case=> c0 [c1 [c2 [/m0 ? ? /m1 ? /m2 ? ?]]]; exists c0, c1, c2.
Qed.

End Strings.

Theorem carried_over : case_holds quantity chain integers c ->
  every (string_formula_holds quantity W p) (formulas c).
Proof.
case/(_ p whole)/under_elim/(_ admitted nothing_assumed) => _; case/and4P: fits => _ _ + _.
elim: (formulas c) => //= f rest IH /andP[timed /IH{}IH] [[sense [v [is_v compares]]] /IH].
do 2!split=> //; exists v; do 2!split=> //; move=> A N goal sized lettered.
have [_] := kind; case E : starts_at => [d|] // _ x started.
by apply: same_measures is_v; rewrite ?E //; case: measured timed.
Qed.

End OneCase.

(** The case is the one at this place in the statement about the program. *)
Theorem by_lumping (R : archiRealFieldType) (quantity : string -> seq R -> R) W integers c
    given (proved : program_holds quantity given) place proof lemmas :
  let program := commands (program_of given) in
  let needed := lumping_obligations W integers c program proof in
  (program_of given, integer_names given, ohead (drop place (cases given)), map comparisons lemmas,
   all2 serves lemmas needed && fits_lumping W integers c program)
    = (on_distance W program, integers, Some c, map comparisons needed, true) ->
  every (holds quantity) lemmas -> string_case_holds quantity W integers c.
Proof.
move=> program needed /pair_equal_spec[/pair_equal_spec[/pair_equal_spec[/pair_equal_spec[]]]].
move=> is_chain names found same /andP[served fits] /(lemmas_meet same served) all_met.
apply: (by_constants (proj1 all_met)) => p whole admitted.
by apply: (carried_over fits whole admitted all_met); rewrite -is_chain -names;
  apply: every_at (proj2 proved) found.
Qed.
