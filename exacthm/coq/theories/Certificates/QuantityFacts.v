(** * Each case of a theorem about a model is an ordinary statement about its quantity *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Certificates.Language Certificates.ProgramLanguage.
From ExactHM Require Import Certificates.ChainLanguage Certificates.StringLanguage.
From ExactHM Require Import Certificates.StringChainLanguage.
From ExactHM Require Import Certificates.QuantityLanguage Certificates.Whole.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Definition same_measure (a b : measure) : bool :=
  match a, b with
  | Probability, Probability | Mean, Mean | Variance, Variance | AtTarget, AtTarget
  | ConditionalMean, ConditionalMean | ConditionalVariance, ConditionalVariance => true
  | _, _ => false
  end.

Definition same_feature (a b : feature) : bool :=
  match a, b with
  | LongRun, LongRun | SecondLargest, SecondLargest | After, After => true
  | _, _ => false
  end.

Definition on_measure what (c : program_case) :=
  [seq (compared f, claimed f) | f <- formulas c & same_measure (measured f) what].

Definition on_feature what (c : chain_case) :=
  [seq (Equal, found_value f) | f <- findings c & same_feature (found f) what].

Definition on_gap (C : chain) (c : chain_case) :=
  [seq (b.1, (if has_rates C then 0 else 1) - b.2)%claim | b <- on_feature SecondLargest c].

Definition claims_about (q : own_quantity) (bounds : seq (comparison * term)) :=
  [seq Relation (Call (called q) (map Var (parameters q))) b.1 b.2 | b <- bounds].

Definition none_assumed (P : program) := all (fun c => ~~ has assumed (body c)) (commands P).

Lemma every_in_order (T : Type) (P : T -> Prop) (before : seq T) x after :
  every P (before ++ x :: after) -> P x.
Proof. by elim: before => [[]|? ? IH [_ /IH]]. Qed.

Lemma every_chosen (T U : Type) (P : T -> Prop) (Q : U -> Prop) (keep : pred T) (f : T -> U) items :
  (forall x, keep x -> P x -> Q (f x)) -> every P items -> every Q [seq f x | x <- items & keep x].
Proof.
move=> PQ; elim: items => //= x items IH [Px /IH rest].
by case: ifP => // kept; split=> //; apply: PQ.
Qed.

Lemma naming_is_whole (R : archiRealFieldType) name (f : seq R -> R) others :
  all (fun own => ~~ String.eqb own name) [:: "bit"; "pattern"; "exp"; "log"; "sqrt"]%string ->
  whole_quantities others -> whole_quantities (naming name f others).
Proof.
case/and5P=> /negbTE bit /negbTE pattern /negbTE exp /negbTE log /andP[/negbTE sqrt _] [].
by split; rewrite /naming ?bit ?pattern ?exp ?log ?sqrt.
Qed.

Section Facts.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).

Lemma under_weaken p conditions (A B : Prop) :
  (A -> B) -> under quantity p conditions A -> under quantity p conditions B.
Proof. by move=> AB; elim: conditions => //= c rest IH [? next]; split=> // /next. Qed.

Lemma nothing_to_assume P p : none_assumed P -> assumptions quantity P p.
Proof.
move=> + x _ _; rewrite /none_assumed /enabled; elim: (commands P) => //= c rest IH.
case/andP=> + /IH; case: ifP => //= _; elim: (body c) => //= u us next.
by case: (assumed u) => //= none later; split=> //; apply: next.
Qed.

Definition bounded (s : subject) p (b : comparison * term) := defined quantity p b.2 /\
  exists v, gives quantity s p v /\ compare b.1 v (value quantity p b.2).

(** What one case says, whatever the kind of model. *)
Definition says (q : own_quantity) conditions bounds := forall p : point R,
  every (fun name => integer (p name)) (whole_parameters q) ->
  under quantity p conditions (every (bounded (subject_of q) p) bounds).

Lemma program_says name names integers P what c :
  none_assumed P -> case_holds quantity P integers c ->
  says (Quantity name names integers (OfProgram P what)) (provided c) (on_measure what c).
Proof.
move=> none proved p /proved; apply: under_weaken => /(_ (nothing_to_assume none))[chain].
apply: every_chosen => f same [? [v [measure ?]]]; split=> //; exists v; split=> //; split=> //.
by case: (measured f) what same measure => [] [].
Qed.

Lemma strings_say name names integers W what c : string_case_holds quantity W integers c ->
  says (Quantity name names integers (OfStrings W what)) (provided c) (on_measure what c).
Proof.
move=> proved p /proved; apply/under_weaken/every_chosen => f same [? [v [measure ?]]].
by split=> //; exists v; split=> //; case: (measured f) what same measure => [] [].
Qed.

Lemma chain_says name names integers (C : chain) what c :
  none_assumed C -> chain_case_holds quantity C integers c ->
  says (Quantity name names integers (OfChain C what)) (supposed c) (on_feature what c).
Proof.
move=> none [_ proved] p /proved; apply: under_weaken.
case/(_ (nothing_to_assume none)) => closed [states listed [_ _]].
apply: every_chosen => f same [? feature]; split=> //; exists (value quantity p (found_value f)).
by split=> //; split=> //; exists states => //; case: (found f) what same feature => [] [].
Qed.

Lemma gap_says name names integers (C : chain) c :
  none_assumed C -> chain_case_holds quantity C integers c ->
  says (Quantity name names integers (GapOf C)) (supposed c) (on_gap C c).
Proof.
move=> none /(@chain_says name names _ _ SecondLargest _ none) said p /said; apply: under_weaken.
rewrite /on_gap /on_feature; elim: (filter _ _) => //= f rest IH [[? [v [given /= is_v]]] /IH].
split=> //; split; first by case: has_rates.
exists (top R C - v)%R; split; first by rewrite /= GRing.subKr.
by rewrite /top is_v; case: has_rates.
Qed.

Lemma string_chain_says name names integers W what c :
  string_chain_case_holds quantity W integers c ->
  says (Quantity name names integers (OfStringChain W what)) (supposed c) (on_feature what c).
Proof.
move=> [_ proved] p /proved; apply: under_weaken => -[_].
apply: every_chosen => f same [? feature]; split=> //; exists (value quantity p (found_value f)).
by split=> //; case: (found f) what same feature => [] [].
Qed.

Lemma every_among (P : string -> Prop) some names :
  all (among names) some -> every P names -> every P some.
Proof.
move=> + each; elim: some => //= x some IH /andP[listed /IH rest]; split=> //.
by elim: names each listed {IH rest} => //= y names IH [Py /IH]; case: String.eqb_spec => [->|].
Qed.

Theorem fact_of q conditions bounds integers :
  stands_for quantity q -> says q conditions bounds ->
  [&& all (among integers) (whole_parameters q), ~~ has_series (claims_about q bounds),
      ~~ String.eqb (called q) "log" & ~~ String.eqb (called q) "sqrt"] ->
  holds quantity (Statement (claims_about q bounds) conditions integers None).
Proof.
move=> stands said /and4P[listed /negbTE finite /negbTE not_log /negbTE not_sqrt].
rewrite /holds /= finite.
move=> p /(every_among listed) whole; apply: under_weaken (said p whole).
elim: bounds {said finite} => //= b bounds IH [[? [v [given compared]]] /IH]; split=> //.
split; last by rewrite /true_at /= -map_comp (stands p v).
by split=> //=; rewrite /in_domain not_log not_sqrt; split=> //; elim: (parameters q).
Qed.

End Facts.
