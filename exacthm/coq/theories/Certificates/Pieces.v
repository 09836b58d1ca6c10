(** * The ordinary statements that a statement about a program comes down to

    They are those of checker/first_step.py, term for term. Where that refuses a proof, one of
    these claims 0 != 0. FirstStep.v proves that they suffice. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect.
From ExactHM Require Import Certificates.Language Certificates.ProgramLanguage.
From ExactHM Require Import Certificates.Substitution.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

(** The place of a list of comparisons that holds; or for each list, the place of one that fails. *)
Variant verdict := Holds of nat | Fails of seq nat.

Inductive tree (L : Type) := Split of relation & tree L & tree L | Absurd | Leaf of L.
Arguments Absurd {L}.

(** [next] has the piece that each update leads to, or none if its weight is 0. [descent] is the
    place of a move that lowers the rank, and of the part of the rank that it lowers. *)
Variant leaf :=
  | Target (to : nat) (prizes : seq verdict)
  | Avoided (to : seq nat) (avoid : nat)
  | Step (to avoid : seq nat) (guards costs : seq verdict) (next : seq (option nat))
         (descent : nat * nat).

Variant function := Chance | First | Second | Final.
Record solution := Values { chance : term; first : term; second : term; final : term }.

(** A piece has no values if the target is never met from it. *)
Record piece := Piece {
  region : seq relation;
  values : option solution;
  rank : seq term;
  by_state : tree leaf }.

(** Each leaf of [by_start] names the piece that holds the start. *)
Record first_step := FirstStep {
  known : seq relation;
  ranked : bool;
  pieces : seq piece;
  by_start : tree nat }.

Local Open Scope claim_scope.

Definition negated (r : relation) :=
  Relation (lhs r)
    match sign r with
    | Equal => Unequal | Unequal => Equal
    | Less => AtLeast | AtMost => Greater
    | Greater => AtMost | AtLeast => Less
    end (rhs r).

Definition absurd : relation := 0 != 0.
Definition require (b : bool) := if b then [::] else [:: absurd].
Definition sum_of (terms : seq term) := foldl Add 0 terms.

(** Each item with its entry, or with the default where there are too few. *)
Fixpoint paired (A B : Type) (default : B) (items : seq A) (entries : seq B) :=
  if items is item :: rest then (item, head default entries) :: paired default rest (behead entries)
  else [::].

Definition decided (c : condition) (v : verdict) : seq relation :=
  match v with
  | Holds place => nth [:: absurd] c place
  | Fails places => [seq negated (nth (0 == 0) one.1 one.2) | one <- paired O c places]
  end.

Definition all_decided A (items : seq (guarded A)) verdicts :=
  flatten [seq decided (guard one.1) one.2 | one <- paired (Holds O) items verdicts].

Definition chosen A (items : seq (guarded A)) verdicts :=
  [seq body one.1 | one <- paired (Holds O) items verdicts & if one.2 is Holds _ then true else false].

Definition reward rewards verdicts := sum_of (chosen rewards verdicts).

Definition reward_claims rewards verdicts :=
  all_decided rewards verdicts ++ [:: reward rewards verdicts == reward rewards verdicts].

Definition instance s (r : relation) := Relation (substitute s (lhs r)) (sign r) (substitute s (rhs r)).

Fixpoint lowers (place : nat) (later now : seq term) : seq relation :=
  if (later, now) is (a :: later, b :: now) then
    if place is S place then (a == b) :: lowers place later now else [:: a < b]
  else [:: absurd].

(** Each leaf's claims, with the tests that lead to it. *)
Fixpoint by_cases L (stated : seq relation -> seq relation -> statement)
    (claims_of : L -> seq relation) (t : tree L) given :=
  match t with
  | Split test yes no =>
      by_cases stated claims_of yes (rcons given test)
      ++ by_cases stated claims_of no (rcons given (negated test))
  | Absurd => [:: stated [:: absurd] given]
  | Leaf l => [:: stated (claims_of l) given]
  end.

Definition lemma_about names conditions claims given :=
  Statement claims (conditions ++ given) names None.

Fixpoint about_known (stated : seq relation -> seq relation -> statement) given facts :=
  if facts is fact :: later then stated [:: fact] given :: about_known stated (rcons given fact) later
  else [::].

Definition is_lost (here : piece) := ~~ values here.

Definition value_of (here : piece) (f : function) : term :=
  if values here is Some v then
    match f with Chance => chance v | First => first v | Second => second v | Final => final v end
  else 0.

(** The functions other than the chance that a quantity is read from. *)
Definition reads (f : function) (what : measure) : bool :=
  match f, what with
  | Final, AtTarget | First, (Mean | ConditionalMean)
  | (First | Second), (Variance | ConditionalVariance) => true
  | _, _ => false
  end.

(** How [First] must compare with the mean, to bear out a claim with this sign. *)
Definition side (s : comparison) :=
  match s with Less | AtMost => AtLeast | Greater | AtLeast => AtMost | _ => Equal end.

(** The formula, from the functions' values at the start. *)
Definition read_exactly (there : function -> term) (f : formula) : seq relation :=
  let: (v, chance, first) := (claimed f, there Chance, there First) in
  let mean := v * chance == first in
  let variance := v * (chance * chance) == there Second * chance - first * first in
  match measured f with
  | Probability => [:: v == chance]
  | Mean => [:: chance == 1; mean]
  | Variance => [:: chance == 1; variance]
  | ConditionalMean => [:: chance != 0; mean]
  | ConditionalVariance => [:: chance != 0; variance]
  | AtTarget => [:: chance == 1; v == there Final]
  end.

(** [First] is exact or on one side of the mean, and so are all the formulas of a case. *)
Definition read_off (own : comparison) there (f : formula) : seq relation :=
  match own, compared f, measured f with
  | Equal, Equal, _ => read_exactly there f
  | AtLeast, (Less | AtMost), Mean | AtMost, (Greater | AtLeast), Mean =>
      [:: there Chance == 1; Relation (there First) (compared f) (claimed f)]
  | _, _, _ => [:: absurd]
  end.

Definition comparisons (s : statement) := (claims s, conditions s).

(** A lemma may leave out the integer names that it does not mention. *)
Definition serves (lemma obligation : statement) : bool :=
  [&& ~~ in_the_limit lemma, ~~ has_series (claims lemma)
    & all (mem (integers obligation)) (integers lemma)].

Section Obligations.
Variables (P : program) (integers : seq string) (c : program_case) (proof : first_step).

Definition piece_at place := nth (Piece [:: absurd] None [::] Absurd) (pieces proof) place.

Definition is_needed f :=
  if f is Chance then true else has (fun one => reads f (measured one)) (formulas c).
Definition functions := filter is_needed [:: Chance; First; Second; Final].

(** The sign of a function's equations. With an inequality, [First] is a potential. *)
Definition sign_of f :=
  if (f, formulas c) is (First, one :: _) then side (compared one) else Equal.

(** These terms for the program's variables. *)
Definition setting (terms : seq term) :=
  assigned [seq Assign one.1 one.2 | one <- zip (state_names P) terms].

Definition at_start := setting (map initial (variables P)).
Definition moved (u : outcome) := setting (map (assigned (assignments u)) (state_names P)).

Definition start_claims place :=
  let there f := substitute at_start (value_of (piece_at place) f) in
  map (instance at_start) (region (piece_at place))
  ++ flatten (map (read_off (sign_of First) there) (formulas c)).

Definition range_claims :=
  flatten [seq [:: lowest v <= name_of v; name_of v <= highest v] | v <- variables P].

Definition end_claims here (ends : function -> term) :=
  [seq Relation (value_of here f) (sign_of f) (ends f) | f <- functions].

Definition move_claims here (u : outcome) (next : option nat) :=
  if next is Some place then
    require (is_lost here ==> is_lost (piece_at place))
    ++ (if assumed u then weight u == weight u else weight u >= 0)
    :: map (instance (moved u)) (region (piece_at place))
  else [:: weight u == 0].

(** The updates that may be taken, each with its piece. *)
Definition routes (updates : seq outcome) (next : seq (option nat)) :=
  pmap (fun one => omap (pair one.1) one.2) (paired None updates next).

(** In steps the weights sum to the number of commands. With rates a stay is exponential. *)
Definition source here (cost : term) (count : nat) (f : function) : term :=
  let scaled t := if has_rates P then t else Num (Z.of_nat count) * t in
  let twice := cost * (2 * value_of here First) in
  match f with
  | Chance | Final => 0
  | First => scaled (cost * value_of here Chance)
  | Second => scaled (if has_rates P then twice else twice - cost * cost * value_of here Chance)
  end.

Definition falls here (moves : seq (outcome * nat)) f :=
  sum_of [seq weight m.1 * (value_of here f - substitute (moved m.1) (value_of (piece_at m.2) f))
         | m <- moves].

(** Without ranks, the mean or a bound above it falls along some move, so it is a rank. *)
Definition descent_claims here (moves : seq (outcome * nat)) sources (descent : nat * nat) :=
  if ~~ ranked proof then
    require (if sign_of First is AtMost then false else is_needed First) ++ [:: sources First > 0]
  else if drop descent.1 moves is m :: _ then
    (weight m.1 > 0)
    :: lowers descent.2 (map (substitute (moved m.1)) (rank (piece_at m.2))) (rank here)
  else [:: absurd].

Definition command_claims (live : seq (seq outcome)) :=
  if has_rates P then [::] else [seq sum_of (map weight updates) == 1 | updates <- live].

Definition leaf_claims here (l : leaf) :=
  match l with
  | Target to prizes =>
      decided (target P) (Holds to) ++ reward_claims (prize P) prizes
      ++ end_claims here
           (fun f => match f with Chance => 1 | Final => reward (prize P) prizes | _ => 0 end)
  | Avoided to avoid =>
      decided (target P) (Fails to) ++ decided (avoided P) (Holds avoid) ++ end_claims here (fun=> 0)
  | Step to avoid guards costs next descent =>
      let live := chosen (commands P) guards in
      let moves := routes (flatten live) next in
      let sources := source here (reward (cost P) costs) (size live) in
      decided (target P) (Fails to) ++ decided (avoided P) (Fails avoid)
      ++ all_decided (commands P) guards ++ command_claims live
      ++ flatten [seq move_claims here one.1 one.2 | one <- paired None (flatten live) next]
      ++ if is_lost here then [::] else
         reward_claims (cost P) costs
         ++ [seq Relation (falls here moves f) (sign_of f) (sources f) | f <- functions]
         ++ descent_claims here moves sources descent
  end.

Definition once := lemma_about integers (provided c).
Definition each := lemma_about (integers ++ state_names P) (provided c).

Definition about_piece here :=
  by_cases each (fun l => range_claims ++ leaf_claims here l) (by_state here)
           (known proof ++ region here).

Definition obligations : seq statement :=
  about_known once [::] (known proof) ++ by_cases once start_claims (by_start proof) (known proof)
  ++ flatten (map about_piece (pieces proof)).

Definition is_fixed (t : term) := ~~ has (mem (state_names P)) (free t).

(** What is given at each state says nothing of the state. *)
Definition gives_constants :=
  all (fun r => is_fixed (lhs r) && is_fixed (rhs r)) (provided c ++ known proof).

End Obligations.
