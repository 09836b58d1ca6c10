(** * A statement, in the form that exported proofs use

    [read] is [value] in the operations of Operations.v, and [needs] lists what
    [defined] asks for. A statement holds when it [makes_sense] and is [valid]
    at every point, so the two can be proved and cited separately. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Certificates.Language Certificates.Operations Certificates.Signs.
From ExactHM Require Import Certificates.Identities Certificates.Sums.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition signs_of (c : comparison) : signs :=
  match c with
  | Equal => Zero | Unequal => NonZero
  | Less => Negative | AtMost => NonPositive
  | Greater => Positive | AtLeast => NonNegative
  end.

Lemma all_of_map (T : Type) (P Q : T -> Prop) items :
  (forall x, P x <-> Q x) -> all_of (map P items) <-> every Q items.
Proof. by move=> same; elim: items => //= x items ->; rewrite same. Qed.

Lemma and3E (A B C : Prop) : [/\ A, B & C] <-> A /\ B /\ C.
Proof. by split=> [[] | [? []]]. Qed.

Lemma and4E (A B C D : Prop) : [/\ A, B, C & D] <-> A /\ B /\ C /\ D.
Proof. by split=> [[] | [? [? []]]]. Qed.

Lemma and5E (A B C D E : Prop) : [/\ A, B, C, D & E] <-> A /\ B /\ C /\ D /\ E.
Proof. by split=> [[] | [? [? [? []]]]]. Qed.

Section Reading.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Implicit Types (p : point R) (s : statement).

(** A point to [update] with the values of a statement's variables. *)
Definition origin : point R := fun=> zero.

Fixpoint read p (t : term) : R :=
  match t with
  | Num n => num R n
  | Var name => p name
  | Add a b => add (read p a) (read p b)
  | Mul a b => mul (read p a) (read p b)
  | Neg a => opp (read p a)
  | Inv a => inv (read p a)
  | Pow a e => power (read p a) (read p e)
  | Sum body i first last => sum (fun k => read (update p i k) body) (read p first) (read p last)
  | Product body i first last =>
      product (fun k => read (update p i k) body) (read p first) (read p last)
  | Series _ _ _ => zero
  | Binomial n k => choose (read p n) (read p k)
  | Factorial m => inv (invfact (read p m))
  | InvFact m => invfact (read p m)
  | Call name arguments => quantity name (map (read p) arguments)
  end.

Definition domain (name : string) (arguments : seq R) : seq Prop :=
  if String.eqb name "log" then [:: signed Positive (nth zero arguments 0)]
  else if String.eqb name "sqrt" then [:: signed NonNegative (nth zero arguments 0)]
  else [::].

Lemma domainP name arguments : all_of (domain name arguments) <-> in_domain name arguments.
Proof.
rewrite /domain /in_domain; case: ifP => _ /=; first by rewrite PositiveP; tauto.
by case: ifP => _ //=; rewrite NonNegativeP; tauto.
Qed.

Fixpoint needs p (t : term) : seq Prop :=
  match t with
  | Num _ | Var _ => [::]
  | Add a b | Mul a b => needs p a ++ needs p b
  | Neg a => needs p a
  | Inv a => needs p a ++ [:: signed NonZero (read p a)]
  | Pow a e => needs p a ++ needs p e ++ [:: integer (read p e); raisable (read p a) (read p e)]
  | Sum body i first last | Product body i first last =>
      let: (low, high) := (read p first, read p last) in
      needs p first ++ needs p last ++
      [:: integer low; integer high; spans low high;
          throughout low high (fun k => all_of (needs (update p i k) body))]
  | Series _ _ _ => [:: False]
  | Binomial n (Num _) => needs p n
  | Binomial n k =>
      needs p n ++ needs p k ++
      [:: integer (read p n); integer (read p k); signed NonNegative (read p n)]
  | Factorial m => needs p m ++ [:: integer (read p m); signed NonNegative (read p m)]
  | InvFact m => needs p m ++ [:: integer (read p m)]
  | Call name arguments => flatten (map (needs p) arguments) ++ domain name (map (read p) arguments)
  end.

Lemma readE t p : read p t = value quantity p t.
Proof. by []. Qed.

Lemma needsP : forall t p, all_of (needs p t) <-> defined quantity p t.
Proof.
fix IH 1 => t p.
have inside (P Q : R -> Prop) low high : (forall k, P k <-> Q k) ->
    throughout low high P <-> forall k, integer k -> low <= k -> k <= high -> Q k.
  by move=> same; rewrite throughoutP; split=> all_k k *; apply/same/all_k.
case: t => [n | name | a b | a b | a | a | a e | body i first last | body i first last
           | body i first | n k | m | m | name ts] /=.
- by [].
- by [].
- by rewrite all_of_cat !IH.
- by rewrite all_of_cat !IH.
- exact: IH.
- by rewrite all_of_cat /= IH NonZeroP readE; tauto.
- by rewrite !all_of_cat /= !IH and4E /raisable !readE; tauto.
- rewrite !all_of_cat /= (inside _ _ _ _ (fun k => IH body (update p i k))).
  by rewrite !IH spansP and5E !readE; tauto.
- rewrite !all_of_cat /= (inside _ _ _ _ (fun k => IH body (update p i k))).
  by rewrite !IH spansP and5E !readE; tauto.
- by tauto.
- have general : all_of (needs p n ++ needs p k ++
        [:: integer (read p n); integer (read p k); signed NonNegative (read p n)]) <->
      [/\ defined quantity p n, defined quantity p k, integer (read p n), integer (read p k)
        & 0 <= read p n].
    by rewrite !all_of_cat /= !IH NonNegativeP and5E; tauto.
  by case: k general => // ? _; apply: IH.
- by rewrite all_of_cat /= IH NonNegativeP and3E readE; tauto.
- by rewrite all_of_cat /= IH readE; tauto.
- rewrite all_of_cat domainP; apply: and_iff_compat_r.
  by elim: ts => //= t ts <-; rewrite all_of_cat IH.
Qed.

(** ** Comparisons *)

Definition gap p (r : relation) : R := read p (lhs r) ⊖ read p (rhs r).

Definition says p r : Prop := signed (signs_of (sign r)) (gap p r).

Definition both_need p r : seq Prop := needs p (lhs r) ++ needs p (rhs r).

Lemma saysP p r : says p r <-> true_at quantity p r.
Proof.
rewrite /says /true_at /gap; case: sign => /=.
- by split; [apply: equal_of_signed | apply: signed_of_equal].
- by rewrite NonZeroP subr_eq0.
- by rewrite NegativeP subr_lt0.
- by rewrite NonPositiveP subr_le0.
- by rewrite PositiveP subr_gt0.
- by rewrite NonNegativeP subr_ge0.
Qed.

Lemma both_needP p r : all_of (both_need p r) <-> meaningful quantity p r.
Proof. by rewrite all_of_cat !needsP. Qed.

(** ** Statements *)

Definition typing s p : seq Prop := [seq integer (p name) | name <- integers s].

Definition premises s p : seq Prop := typing s p ++ map (says p) (conditions s).

Definition makes_sense s p : Prop :=
  given (typing s p)
    (foldr (fun c (rest : Prop) => all_of (both_need p c) /\ (says p c -> rest))
           (all_of (flatten (map (both_need p) (claims s)))) (conditions s)).

Definition valid s p : Prop := given (premises s p) (all_of (map (says p) (claims s))).

Lemma typingP s p : all_of (typing s p) <-> typed s p.
Proof. exact: all_of_map. Qed.

Lemma premisesP s p : all_of (premises s p) <-> admits quantity s p.
Proof. by rewrite all_of_cat typingP (all_of_map _ (saysP p)). Qed.

Lemma makes_senseP s p : makes_sense s p <->
  (typed s p -> under quantity p (conditions s) (every (meaningful quantity p) (claims s))).
Proof.
rewrite /makes_sense givenP typingP; apply: imp_iff_compat_l.
elim: (conditions s) => /= [|c rest ->]; last by rewrite both_needP saysP.
by elim: (claims s) => //= c rest <-; rewrite all_of_cat both_needP.
Qed.

Lemma validP s p : valid s p <-> (admits quantity s p -> every (true_at quantity p) (claims s)).
Proof. by rewrite /valid givenP premisesP (all_of_map _ (saysP p)). Qed.

Lemma under_both p cs (P Q : relation -> Prop) rs :
  under quantity p cs (every (fun r => P r /\ Q r) rs) <->
  under quantity p cs (every P rs) /\ (every (true_at quantity p) cs -> every Q rs).
Proof.
elim: cs => /= [|c cs ->]; last by tauto.
by elim: rs => /= [|r rs ->]; tauto.
Qed.

Definition is_finite s := ~~ in_the_limit s && ~~ has_series (claims s).

Lemma holdsP s : is_finite s = true ->
  holds quantity s <-> forall p, makes_sense s p /\ valid s p.
Proof.
rewrite /holds /is_finite; case: in_the_limit => //; case: has_series => // _.
by split=> all_p p; move: (all_p p); rewrite makes_senseP validP under_both /admits; tauto.
Qed.

Lemma holds_intro s : is_finite s = true ->
  (forall p, makes_sense s p) -> (forall p, valid s p) -> holds quantity s.
Proof. by move=> /holdsP -> sense truth p. Qed.

Lemma cited_sense s : is_finite s = true -> holds quantity s -> forall p, makes_sense s p.
Proof. by move=> /holdsP -> both p; case: (both p). Qed.

Lemma cited_valid s : is_finite s = true -> holds quantity s -> forall p, valid s p.
Proof. by move=> /holdsP -> both p; case: (both p). Qed.

End Reading.
