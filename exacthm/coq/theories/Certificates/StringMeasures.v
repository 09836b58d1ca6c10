(** * A measure of a walk on strings has at most one value *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Chains.Limits Walks.Strings.
From ExactHM Require Import Certificates.Language Certificates.ProgramLanguage.
From ExactHM Require Import Certificates.StringLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Local Open Scope ring_scope.

Lemma some_strings N L d : (1 < L)%N -> (d <= N)%N ->
  exists x goal : N.-tuple 'I_L, distance x goal = d.
Proof.
case: L => [|[|L]] // _ within.
exists (word N (fun i => if (i < d)%N then ord_max else ord0)), (word N (fun=> ord0)).
by rewrite distance_word -[RHS](sum_sites_below within); apply: eq_bigr => i _; case: ifP.
Qed.

Section Unique.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).

Lemma arrival_measures_unique (T : finType) P (arrived failed : pred T) first what (v w : R) :
  arrival_measures P arrived failed first what v ->
  arrival_measures P arrived failed first what w -> v = w.
Proof.
have same k (a b : R) : arrival_moment P arrived failed first k a ->
  arrival_moment P arrived failed first k b -> b = a by move=> /[swap]; apply: tends_to_unique.
case: what => //=.
- by move=> /same /[apply].
- by case=> _ /same + [_] => /[apply].
- by case=> a1 [a2 [_ /same m1 /same m2 ->]] [b1 [b2 [_ /m1 -> /m2 -> ->]]].
- by case=> a0 [a1 [/same m0 _ /same m1 ->]] [b0 [b1 [/m0 -> _ /m1 -> ->]]].
case=> a0 [a1 [a2 [/same m0 _ /same m1 /same m2 ->]]].
by case=> b0 [b1 [b2 [/m0 -> _ /m1 -> /m2 -> ->]]].
Qed.

Theorem string_measures_unique W constants what v w :
  string_measures quantity W constants what v -> string_measures quantity W constants what w -> v = w.
Proof.
case=> -[N [L [d [[sized _] [lettered several] [started within] _]]]] is_v [_ is_w].
have [|x [goal apart]] := @some_strings N L d _ within; first by case: mutating several => // /eqP ->.
rewrite -[L]card_ord in lettered; move: (is_v _ _ goal sized lettered) (is_w _ _ goal sized lettered).
case: starts_at started => [t /= -> | _]; last exact: arrival_measures_unique.
by rewrite -apart => /(_ x erefl) + /(_ x erefl); apply: arrival_measures_unique.
Qed.

End Unique.
