(** * What a statement about a walk on strings that never stops means

    The walk is that of StringLanguage.v, and the claims are named as in ChainLanguage.v. Each is
    about a function of the distance, under a law on the strings themselves. This file proves
    nothing. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Certificates.Language.
From ExactHM Require Import Certificates.ProgramLanguage Certificates.ChainLanguage.
From ExactHM Require Import Certificates.StringLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Record string_chain := StringChain {
  walking :> string_walk;
  observed : seq (guarded term); (** What [LongRun] and [After] average. *)
  step_count : option term (** For [After]. *) }.

Record string_chain_statement := StringChainStatement {
  string_chain_of : string_chain;
  string_chain_integers : seq string;
  string_chain_cases : seq chain_case }.

(** A chain whose one variable is the distance. Here it serves only to say what is well formed. *)
Definition of_distances (W : string_chain) commands drawn : chain :=
  Chain (Program false (variables (on_distance W [::])) commands (arrives_at W) (fails_at W)
                 [::] (observed W))
        [::] None drawn (step_count W).

Definition string_chain_formed (W : string_chain) integers (c : chain_case) : bool :=
  [&& walk_well_formed W integers, chain_formed (of_distances W [::] None) integers c
    & ~~ claimed_spectrum c].

Local Open Scope ring_scope.

Section Meaning.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (W : string_chain) (constants : point R).

Local Notation constant := (value quantity constants).

Section Strings.
Variables (A : finType) (N : nat) (goal : N.-tuple A).

Local Notation P := (string_step quantity W constants goal).
Local Notation far := (far R goal).
Local Notation at_string terms x := (sum_at quantity W constants terms (far x)).

Definition has_values terms := forall x (D := on_distance W [::]),
  every (defined quantity (point_at D constants [:: far x]))
        (enabled quantity D constants [:: far x] terms).

(** There is a stationary law on the strings, and under each the mean of [f] is [v]. *)
Definition in_the_long_run (f : N.-tuple A -> R) (v : R) :=
  (exists p, stationary P p) /\ forall p, stationary P p -> \sum_x p x * f x = v.

Definition is_distance_law terms := has_values terms /\
  forall y, in_the_long_run (fun x => (far x == far y)%:R) (at_string terms y).

Definition feature_on (what : feature) (v : R) : Prop := has_values (observed W) /\
  match what with
  | LongRun => in_the_long_run (fun x => at_string (observed W) x) v
  | After => exists2 t : nat, omap constant (step_count W) = Some t%:R &
      let mean x := \sum_y law P t x y * at_string (observed W) y in
      if starts_at W is Some d then forall x, far x = constant d -> mean x = v
      else (\sum_x mean x) / (#|A| ^ N)%:R = v
  | SecondLargest | Eigenvalue => False
  end.

End Strings.

(** There is such a walk, and [Q] holds for every alphabet of that size and every goal. *)
Definition on_strings (Q : forall (A : finType) N, N.-tuple A -> Prop) :=
  is_walk quantity W constants /\
  forall (A : finType) N (goal : N.-tuple A),
    constant (sites W) = N%:R -> constant (letters W) = #|A|%:R -> Q A N goal.

Definition string_feature what v := on_strings (fun _ _ goal => feature_on goal what v).

Definition string_claims_hold (c : chain_case) :=
  (if claimed_law c is Some f then on_strings (fun _ _ goal => is_distance_law goal f) else True) /\
  every (fun f => defined quantity constants (found_value f) /\
                  string_feature (found f) (constant (found_value f))) (findings c).

End Meaning.

Definition string_chain_case_holds (R : archiRealFieldType) quantity W integers c :=
  string_chain_formed W integers c /\
  forall constants : point R, every (fun name => integer (constants name)) integers ->
    under quantity constants (supposed c) (string_claims_hold quantity W constants c).

Definition string_chain_holds (R : archiRealFieldType) quantity (s : string_chain_statement) :=
  every (@string_chain_case_holds R quantity (string_chain_of s) (string_chain_integers s))
        (string_chain_cases s).
