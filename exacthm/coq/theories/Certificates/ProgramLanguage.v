(** * What a statement about a program means

    The chain is defined here from the program's commands, and each quantity from the chances of
    its paths. [program_holds], at the end, gives the meaning. This file proves nothing. *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Certificates.Language.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

(** A condition is met if all the comparisons of one of its lists are. *)
Definition condition := seq (seq relation).
Record guarded (A : Type) := When { guard : condition; body : A }.

Record variable := Range { name_of : string; lowest : term; highest : term; initial : term }.
Record assignment := Assign { assignee : string; new_value : term }.
Record outcome := Update { weight : term; assignments : seq assignment; assumed : bool }.

Record program := Program {
  has_rates : bool;
  variables : seq variable;
  commands : seq (guarded (seq outcome));
  target : condition;
  avoided : condition;
  cost : seq (guarded term); (** For each step, or with rates for each unit of time. *)
  prize : seq (guarded term) (** What [AtTarget] averages. *) }.

Variant measure := Probability | Mean | Variance | ConditionalMean | ConditionalVariance | AtTarget.
Record formula := Formula { measured : measure; compared : comparison; claimed : term }.
Record program_case := Case { formulas : seq formula; provided : seq relation }.

Record program_statement := ProgramStatement {
  program_of : program;
  integer_names : seq string;
  cases : seq program_case }.

Definition state_names (P : program) := map name_of (variables P).

(** What an update puts for a variable. One that it does not assign keeps its value. *)
Definition assigned (items : seq assignment) (name : string) : term :=
  foldr (fun a rest => if String.eqb name (assignee a) then new_value a else rest) (Var name) items.

(** ** Ranges, starts, guards and assignments are integer polynomials, so they are always defined *)

Definition among (names : seq string) name := has (String.eqb name) names.

Fixpoint is_whole (names : seq string) (t : term) : bool :=
  match t with
  | Num _ => true
  | Var name => among names name
  | Add a b | Mul a b => is_whole names a && is_whole names b
  | Neg a => is_whole names a
  | _ => false
  end.

Definition well_formed (P : program) (integers : seq string) : bool :=
  let whole := is_whole (integers ++ state_names P) in
  let fits a := among (state_names P) (assignee a) && whole (new_value a) in
  [&& pairwise (fun a b => ~~ String.eqb a b) (state_names P ++ integers),
      all (fun v => all (is_whole integers) [:: lowest v; highest v; initial v]) (variables P),
      all (fun c => all (fun u => all fits (assignments u)) (body c)) (commands P) &
      all (all (all (fun r => whole (lhs r) && whole (rhs r))))
          [:: target P, avoided P & map (@guard _) (commands P) ++ map (@guard _) (cost P ++ prize P)]].

Local Open Scope ring_scope.

Section Chain.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (P : program) (constants : point R).

(** ** The chain. A state lists the variables' values. *)

Local Notation state := (seq R).

Definition point_at (x : state) : point R :=
  foldr (fun pair p => update p pair.1 pair.2) constants (zip (state_names P) x).

Local Notation constant := (value quantity constants).
Local Notation value_at x := (value quantity (point_at x)).
Local Notation defined_at x := (defined quantity (point_at x)).

Definition is_true_at (p : point R) (r : relation) : bool :=
  let: (a, b) := (value quantity p (lhs r), value quantity p (rhs r)) in
  match sign r with
  | Equal => a == b | Unequal => a != b
  | Less => a < b | AtMost => a <= b
  | Greater => b < a | AtLeast => b <= a
  end.

Definition meets x (c : condition) := has (all (is_true_at (point_at x))) c.
Definition enabled A x (items : seq (guarded A)) := [seq body i | i <- items & meets x (guard i)].
Definition stops x := meets x (target P) || meets x (avoided P).

Definition start : state := [seq constant (initial v) | v <- variables P].
Definition after x u : state := [seq value_at x (assigned (assignments u) n) | n <- state_names P].

(** Each move is a weight other than 0, and the next state. Its chance is its share of the total.
    Without rates each command's weights sum to 1, so the enabled commands are equally likely. *)
Definition moves x : seq (R * state) :=
  [seq m <- [seq (value_at x (weight u), after x u) | u <- flatten (enabled x (commands P))]
     | m.1 != 0].
Definition total_weight x := \sum_(m <- moves x) m.1.

Inductive leads : state -> state -> Prop :=
  | Here x : leads x x
  | Onward x m y : ~~ stops x -> m \in moves x -> leads m.2 y -> leads x y.

Definition in_range x := size x = size (variables P) /\
  every (fun v => let y := point_at x (name_of v) in
           integer y /\ constant (lowest v) <= y <= constant (highest v))
        (variables P).

Definition is_command x (updates : seq outcome) :=
  every (fun u => defined_at x (weight u) /\ 0 <= value_at x (weight u)) updates /\
  (~~ has_rates P -> \sum_(u <- updates) value_at x (weight u) = 1).

(** Until it stops, the program is a chain, and what it earns on a way to the target is defined. *)
Definition is_chain := forall x, leads start x ->
  [/\ in_range x,
      ~~ stops x -> every (is_command x) (enabled x (commands P)),
      ~~ stops x -> forall y, leads x y -> meets y (target P) ->
        every (defined_at x) (enabled x (cost P))
    & meets x (target P) -> every (defined_at x) (enabled x (prize P))].

Definition assumptions := forall x, in_range x -> ~~ stops x ->
  every (fun u => assumed u -> defined_at x (weight u) -> 0 <= value_at x (weight u))
        (flatten (enabled x (commands P))).

(** ** The quantities *)

(** E[f; the walk from [x] first meets the target at step [t], and no avoided state before].
    [f] is a function of the states that the walk has left, and of the state where it ends. *)
Fixpoint arriving (f : seq state -> state -> R) (t : nat) (x : state) : R :=
  if meets x (target P) then (if t is 0%N then f [::] x else 0)
  else if meets x (avoided P) then 0
  else if t is t.+1 then
    \sum_(m <- moves x) m.1 / total_weight x * arriving (fun path => f (x :: path)) t m.2
  else 0.

(** E[f; the walk arrives] exists, and is [c]. *)
Definition expects f (c : R) := tends_to (fun n => \sum_(t < n) arriving f t start) c.

Definition earned rewards x := \sum_(r <- enabled x rewards) value_at x r.

(** The mean and the variance of the cost of one stay, which with rates is exponential. *)
Definition stay_mean x :=
  if has_rates P then earned (cost P) x / total_weight x else earned (cost P) x.
Definition stay_variance x := if has_rates P then stay_mean x ^+ 2 else 0.

(** The moments of the total cost, given the path. *)
Definition moment0 (path : seq state) (last : state) : R := 1.
Definition moment1 path (last : state) := \sum_(x <- path) stay_mean x.
Definition moment2 path last := moment1 path last ^+ 2 + \sum_(x <- path) stay_variance x.

Definition measures (what : measure) (v : R) : Prop :=
  match what with
  | Probability => expects moment0 v
  | Mean => expects moment0 1 /\ expects moment1 v
  | AtTarget => expects moment0 1 /\ expects (fun _ => earned (prize P)) v
  | Variance => exists c1 c2,
      [/\ expects moment0 1, expects moment1 c1, expects moment2 c2 & v = c2 - c1 ^+ 2]
  | ConditionalMean => exists c0 c1,
      [/\ expects moment0 c0, c0 != 0, expects moment1 c1 & v = c1 / c0]
  | ConditionalVariance => exists c0 c1 c2,
      [/\ expects moment0 c0, c0 != 0, expects moment1 c1, expects moment2 c2
        & v = c2 / c0 - (c1 / c0) ^+ 2]
  end.

Definition formula_holds f :=
  defined quantity constants (claimed f) /\
  exists v, measures (measured f) v /\ compare (compared f) v (constant (claimed f)).

End Chain.

Definition case_holds (R : archiRealFieldType) quantity P (integers : seq string) c :=
  forall constants : point R, every (fun name => integer (constants name)) integers ->
    under quantity constants (provided c)
      (assumptions quantity P constants ->
       is_chain quantity P constants /\ every (formula_holds quantity P constants) (formulas c)).

Definition program_holds (R : archiRealFieldType) quantity (s : program_statement) : Prop :=
  well_formed (program_of s) (integer_names s) /\
  every (@case_holds R quantity (program_of s) (integer_names s)) (cases s).
