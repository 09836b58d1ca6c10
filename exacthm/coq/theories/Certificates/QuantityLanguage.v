(** * What a user's own quantity means

    It is one number of a model, as a function of the model's constants. A theorem that names it
    is about any function that takes this value wherever the model gives one. This file proves
    nothing. *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Certificates.Language Certificates.ProgramLanguage.
From ExactHM Require Import Certificates.ChainLanguage Certificates.StringLanguage.
From ExactHM Require Import Certificates.StringChainLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Variant subject :=
  | OfProgram of program & measure
  | OfChain of chain & feature
  | GapOf of chain
  | OfStrings of string_walk & measure
  | OfStringChain of string_chain & feature.

Record own_quantity := Quantity {
  called : string;
  parameters : seq string;
  whole_parameters : seq string;
  subject_of : subject }.

(** ** A model has no constant but the parameters, so it gives at most one value for them *)

Fixpoint only (names : seq string) (t : term) : bool :=
  match t with
  | Num _ => true
  | Var name => among names name
  | Add a b | Mul a b | Pow a b | Binomial a b => only names a && only names b
  | Neg a | Inv a | Factorial a | InvFact a => only names a
  | Sum body i a b | Product body i a b => [&& only (i :: names) body, only names a & only names b]
  | Series _ _ _ => false
  | Call f arguments => among [:: "exp"; "log"; "sqrt"]%string f && all (only names) arguments
  end.

Definition sides_of (c : condition) := flatten [seq [:: lhs r; rhs r] | r <- flatten c].
Definition terms_of (A : Type) (inner : A -> seq term) (items : seq (guarded A)) :=
  flatten [seq sides_of (guard i) ++ inner (body i) | i <- items].
Definition one_term (t : term) := [:: t].

Definition program_only names (P : program) (more : seq term) :=
  let of_updates us := flatten [seq weight u :: map new_value (assignments u) | u <- us] in
  all (fun v => all (only names) [:: lowest v; highest v; initial v]) (variables P) &&
  all (only (state_names P ++ names))
      (terms_of of_updates (commands P) ++ sides_of (target P ++ avoided P)
       ++ terms_of one_term (cost P ++ prize P) ++ more).

Definition chain_only names (C : chain) :=
  all (only names) (pmap id [:: drawn_start C; duration C]) &&
  program_only names C (sides_of [:: restriction C] ++ pmap id [:: draws C]).

Definition walk_only names (W : string_walk) :=
  all (only names) [:: letters W, rate W & pmap id [:: ratio W]] &&
  program_only names (on_distance W [::]) (terms_of one_term (fitness W)).

Definition is_function (q : own_quantity) : bool :=
  let names := parameters q in
  match subject_of q with
  | OfProgram P _ => program_only names P [::]
  | OfChain _ Eigenvalue => false
  | OfChain C _ | GapOf C => chain_only names C
  | OfStrings W _ => walk_only names W
  | OfStringChain W _ => walk_only names W && chain_only names (of_distances W [::] None)
  end.

Section Meaning.
Variable R : archiRealFieldType.

(** The quantities [others], and [f] under this name. *)
Definition naming name (f : seq R -> R) (others : string -> seq R -> R) :=
  fun asked => if String.eqb asked name then f else others asked.

Variable quantity : string -> seq R -> R.

Definition chain_gives (C : chain) (constants : point R) what v :=
  is_closed quantity C constants /\
  exists2 states, lists quantity C constants states & has_feature quantity C constants states what v.

Definition gives (s : subject) (constants : point R) (v : R) : Prop :=
  match s with
  | OfProgram P what => is_chain quantity P constants /\ measures quantity P constants what v
  | OfChain C what => chain_gives C constants what v
  | GapOf C => chain_gives C constants SecondLargest (top R C - v)
  | OfStrings W what => string_measures quantity W constants what v
  | OfStringChain W what => string_feature quantity W constants what v
  end.

Definition stands_for (q : own_quantity) := forall (constants : point R) v,
  every (fun name => integer (constants name)) (whole_parameters q) ->
  gives (subject_of q) constants v -> quantity (called q) (map constants (parameters q)) = v.

Definition holds_of (own : seq own_quantity) (s : statement) : Prop :=
  all is_function own /\ (every stands_for own -> holds quantity s).

End Meaning.
