(** * What a statement about a walk on strings means

    A string mutates, and selection keeps the mutant or not. The fitness, the target and what is
    avoided depend on the Hamming distance to a fixed string, the goal. Each quantity is defined
    from the chances of paths on the strings themselves. This file proves nothing. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions.
From ExactHM Require Import Certificates.Language Certificates.ProgramLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Variant mutation := OneSite | EachSite.

Record string_walk := StringWalk {
  sites : term;
  letters : term;
  mutating : mutation;
  rate : term;
  distance_name : string; (** Its name in [fitness], [arrives_at] and [fails_at]. *)
  fitness : seq (guarded term); (** The sum of the terms whose guards are met. *)
  ratio : option term;
  arrives_at : condition;
  fails_at : condition;
  starts_at : option term (** The distance of the start. With none, the start is uniform. *) }.

Record string_statement := StringStatement {
  walk_of : string_walk;
  whole_names : seq string;
  walk_cases : seq program_case }.

(** A program whose one variable is the distance. Here it serves only to read terms at a distance. *)
Definition on_distance (W : string_walk) commands : program :=
  Program false [:: Range (distance_name W) 0 (sites W) (odflt 0%claim (starts_at W))] commands
          (arrives_at W) (fails_at W) [:: When [:: [::]] 1%claim] [::].

(** All but the rate and the ratio are integer polynomials, so they are always defined. *)
Definition walk_well_formed (W : string_walk) (integers : seq string) : bool :=
  let whole := is_whole (distance_name W :: integers) in
  [&& well_formed (on_distance W [::]) integers, is_whole integers (letters W) &
      all (fun f => whole (body f) && all (all (fun r => whole (lhs r) && whole (rhs r))) (guard f))
          (fitness W)].

Local Open Scope ring_scope.

(** ** Any finite chain. [P x y] is the chance of a step from [x] to [y]. *)

Section Chain.
Variables (R : archiRealFieldType) (T : finType).

(** A mutant is kept with the chance [kept x y], and otherwise the walk stays. *)
Definition selected (mutant kept : T -> T -> R) x y :=
  mutant x y * kept x y + (x == y)%:R * \sum_z mutant x z * (1 - kept x z).

Variables (P : T -> T -> R) (arrived failed : pred T).

(** The chance that the walk from [x] first arrives at step [t], and has not failed before. *)
Fixpoint arrival (t : nat) (x : T) : R :=
  if arrived x then (t == 0%N)%:R
  else if failed x then 0
  else if t is t.+1 then \sum_y P x y * arrival t y else 0.

(** E[T^k; the walk arrives] exists and is [c], if the start has the law [first]. *)
Definition arrival_moment (first : T -> R) (k : nat) (c : R) :=
  tends_to (fun n => \sum_(t < n) t%:R ^+ k * \sum_x first x * arrival t x) c.

Definition arrival_measures (first : T -> R) (what : measure) (v : R) : Prop :=
  let moment := arrival_moment first in
  match what with
  | Probability => moment 0%N v
  | Mean => moment 0%N 1 /\ moment 1%N v
  | AtTarget => False
  | Variance => exists c1 c2, [/\ moment 0%N 1, moment 1%N c1, moment 2%N c2 & v = c2 - c1 ^+ 2]
  | ConditionalMean => exists c0 c1, [/\ moment 0%N c0, c0 != 0, moment 1%N c1 & v = c1 / c0]
  | ConditionalVariance => exists c0 c1 c2,
      [/\ moment 0%N c0, c0 != 0, moment 1%N c1, moment 2%N c2 & v = c2 / c0 - (c1 / c0) ^+ 2]
  end.

End Chain.

(** ** The mutations, with the rate [p] *)

Section Mutations.
Variables (R : archiRealFieldType) (A : finType) (N : nat) (p : R).

Definition one_site (x y : N.-tuple A) : R := p * basic A N x y + (1 - p) * (x == y)%:R.

(** For two letters. *)
Definition each_site (x y : N.-tuple A) : R := \prod_i (if tnth x i == tnth y i then 1 - p else p).

End Mutations.

(** ** The walk *)

Section Walk.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (W : string_walk) (constants : point R).

Local Notation constant := (value quantity constants).

Definition is_met (c : condition) (d : R) := meets quantity (on_distance W [::]) constants [:: d] c.
Definition sum_at terms (d : R) := earned quantity (on_distance W [::]) constants terms [:: d].

(** The chance that a mutant at distance [e] replaces a string at distance [d]. *)
Definition keeps (d e : R) : R :=
  let: (old, new) := (sum_at (fitness W) d, sum_at (fitness W) e) in
  if old <= new then 1 else if ratio W is Some r then power (constant r) (old - new) else 0.

Section Strings.
Variables (A : finType) (N : nat) (goal : N.-tuple A).

Definition far (x : N.-tuple A) : R := (distance x goal)%:R.

Definition mutant : N.-tuple A -> N.-tuple A -> R :=
  if mutating W is OneSite then one_site (constant (rate W)) else each_site (constant (rate W)).

Definition string_step := selected mutant (fun x y => keeps (far x) (far y)).

Definition measures_from :=
  arrival_measures string_step (fun x => is_met (arrives_at W) (far x))
                               (fun x => is_met (fails_at W) (far x)).

End Strings.

Definition is_a_chance (t : term) := defined quantity constants t /\ 0 <= constant t <= 1.

(** There is such a walk, and such a start. *)
Definition is_walk := exists N L d : nat,
  [/\ constant (sites W) = N%:R /\ (1 <= N)%N,
      constant (letters W) = L%:R /\ (if mutating W is OneSite then 2 <= L else L == 2)%N,
      constant (odflt 0%claim (starts_at W)) = d%:R /\ (d <= N)%N
    & every is_a_chance (rate W :: if ratio W is Some r then [:: r] else [::])].

(** It is [v] for every alphabet of that size, every goal, and every start at that distance. *)
Definition string_measures (what : measure) (v : R) : Prop :=
  is_walk /\
  forall (A : finType) N (goal : N.-tuple A),
    constant (sites W) = N%:R -> constant (letters W) = #|A|%:R ->
    if starts_at W is Some d
    then forall x, far goal x = constant d -> measures_from goal (fun y => (x == y)%:R) what v
    else measures_from goal (fun=> (#|A| ^ N)%:R^-1) what v.

Definition string_formula_holds f :=
  defined quantity constants (claimed f) /\
  exists v, string_measures (measured f) v /\ compare (compared f) v (constant (claimed f)).

End Walk.

Definition string_case_holds (R : archiRealFieldType) quantity W (integers : seq string) c :=
  forall constants : point R, every (fun name => integer (constants name)) integers ->
    under quantity constants (provided c)
      (every (string_formula_holds quantity W constants) (formulas c)).

Definition strings_hold (R : archiRealFieldType) quantity (s : string_statement) : Prop :=
  walk_well_formed (walk_of s) (whole_names s) /\
  every (@string_case_holds R quantity (walk_of s) (whole_names s)) (walk_cases s).
