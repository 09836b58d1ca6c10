(** * Putting terms for variables

    An index is renamed as the checker renames it, so that the two arrive at the same term. *)

From Coq Require Import BinInt String DecimalString.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Certificates.Language.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Canonical string_eqType := eqType_of String.eqb_spec.

Fixpoint free (t : term) : seq string :=
  match t with
  | Num _ | Series _ _ _ => [::]
  | Var x => [:: x]
  | Add a b | Mul a b | Pow a b | Binomial a b => free a ++ free b
  | Neg a | Inv a | Factorial a | InvFact a => free a
  | Sum body i a b | Product body i a b => filter (predC1 i) (free body) ++ free a ++ free b
  | Call _ arguments => flatten (map free arguments)
  end.

(** The first of name, name0, name1, ... that is not taken. The fallback is longer than any that is. *)
Definition fresh (name : string) (taken : seq string) : string :=
  let numbered n := append name (NilEmpty.string_of_uint (Nat.to_uint n)) in
  head (foldr append "'"%string taken)
       [seq x <- name :: mkseq numbered (size taken).+1 | x \notin taken].

Lemma freshP name taken : fresh name taken \notin taken.
Proof.
rewrite /fresh; elim: (name :: _) => /= [|x rest IH]; last by case: ifP.
have longer a b : String.length (append a b) = String.length a + String.length b.
  by elim: a => //= _ a ->.
suff /(_ _ _)/negP small : forall x, String.length (foldr append "'"%string taken) <= String.length x ->
  x \notin taken by apply/negP/small.
have positive rest : 0 < String.length (foldr append "'"%string rest).
  by elim: rest => //= a rest IH; rewrite longer ltn_addl.
elim: taken => //= a rest IH x; rewrite longer inE negb_or => long.
rewrite IH ?(leq_trans (leq_addl _ _) long) // andbT; apply: contraTneq long => ->.
by rewrite -ltnNge -addn1 leq_add2l.
Qed.

Definition renamed (s : string -> term) body i :=
  fresh i (flatten [seq free (s x) | x <- filter (predC1 i) (free body)]).

Definition putting (s : string -> term) i (t : term) x := if String.eqb x i then t else s x.

Fixpoint substitute (s : string -> term) (t : term) : term :=
  match t with
  | Num _ | Series _ _ _ => t
  | Var x => s x
  | Add a b => Add (substitute s a) (substitute s b)
  | Mul a b => Mul (substitute s a) (substitute s b)
  | Pow a b => Pow (substitute s a) (substitute s b)
  | Binomial a b => Binomial (substitute s a) (substitute s b)
  | Neg a => Neg (substitute s a)
  | Inv a => Inv (substitute s a)
  | Factorial a => Factorial (substitute s a)
  | InvFact a => InvFact (substitute s a)
  | Sum body i a b => let j := renamed s body i in
      Sum (substitute (putting s i (Var j)) body) j (substitute s a) (substitute s b)
  | Product body i a b => let j := renamed s body i in
      Product (substitute (putting s i (Var j)) body) j (substitute s a) (substitute s b)
  | Call name arguments => Call name (map (substitute s) arguments)
  end.

Lemma in_both (P : string -> Prop) (a b : seq string) :
  {in a ++ b, forall x, P x} -> {in a, forall x, P x} /\ {in b, forall x, P x}.
Proof. by move=> both; split=> x x_in; apply: both; rewrite mem_cat x_in ?orbT. Qed.

Section Values.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Implicit Types p q : point R.

Local Notation value := (value quantity).

Lemma eq_value : forall t p q, {in free t, forall x, p x = q x} -> value p t = value q t.
Proof.
fix IH 1 => t p q.
case: t => //= [x | a b | a b | a | a | a b | body i a b | body i a b | a b | a | a | name items];
  try by [move/(IH a) -> | case/in_both=> /(IH a) -> /(IH b) ->].
- by apply; rewrite inE.
- case/in_both=> same /in_both[/(IH a) -> /(IH b) ->]; apply: eq_bigr => k _; apply: IH => x x_in.
  by rewrite /update; case: ifP => // other; rewrite same // mem_filter /= x_in [_ == _]other.
- case/in_both=> same /in_both[/(IH a) -> /(IH b) ->]; apply: eq_bigr => k _; apply: IH => x x_in.
  by rewrite /update; case: ifP => // other; rewrite same // mem_filter /= x_in [_ == _]other.
move=> same; congr (quantity name _).
by elim: items same => //= a items IHitems /in_both[/(IH a) -> /IHitems ->].
Qed.

Lemma eq_defined : forall t p q,
  {in free t, forall x, p x = q x} -> defined quantity p t -> defined quantity q t.
Proof.
fix IH 1 => t p q.
have inside body i k : {in filter (predC1 i) (free body), forall x, p x = q x} ->
    {in free body, forall x, update p i k x = update q i k x}.
  move=> same x x_in; rewrite /update; case: ifP => // other.
  by rewrite same // mem_filter /= x_in [_ == _]other.
case: t => //= [a b | a b | a | a | a b | body i a b | body i a b | a b | a | a | name items].
1,2: by case/in_both=> /(IH a) + /(IH b); tauto.
- exact: IH.
- by move=> same; rewrite (eq_value same) => -[/(IH a _ _ same)].
- case/in_both=> Ea Eb; rewrite (eq_value Ea) (eq_value Eb).
  by case=> /(IH a _ _ Ea) ? /(IH b _ _ Eb).
1,2: case/in_both=> /inside same /in_both[Ea Eb]; rewrite (eq_value Ea) (eq_value Eb).
1,2: case=> -[/(IH a _ _ Ea) ? /(IH b _ _ Eb) ?] ? ? ? each; split=> // k *.
1,2: exact/(IH body _ _ (same k))/each.
- case/in_both=> Ea Eb; rewrite (eq_value Ea) (eq_value Eb).
  have by_kind (A B A' B' : Prop) : (A -> A') -> (B -> B') ->
    (if b is Num _ then A else B) -> if b is Num _ then A' else B' by case: (b).
  by apply: by_kind => [/(IH a _ _ Ea) | [/(IH a _ _ Ea) ? /(IH b _ _ Eb)]].
1,2: by move=> same; rewrite (eq_value same) => -[/(IH a _ _ same)].
move=> same; have -> : map (value p) items = map (value q) items.
  by elim: items same => //= a items IHitems /in_both[/eq_value -> /IHitems ->].
case=> each domain; split=> // {domain}.
by elim: items same each => //= a rest IHrest /in_both[/(IH a) + /IHrest]; tauto.
Qed.

Lemma under_binder s body i p q k :
  {in filter (predC1 i) (free body), forall x, value p (s x) = q x} ->
  {in free body, forall x,
    value (update p (renamed s body i) k) (putting s i (Var (renamed s body i)) x) = update q i k x}.
Proof.
move=> same x x_in; rewrite /putting [RHS]/update; case: ifP => [_ | other].
  by rewrite /= /update String.eqb_refl.
have x_free : x \in filter (predC1 i) (free body) by rewrite mem_filter /= x_in [_ == _]other.
rewrite -same //; apply: eq_value => y y_in; rewrite /update; case: String.eqb_spec => // is_index.
have /negP[] : renamed s body i \notin _ := freshP _ _.
by rewrite -is_index; apply/flatten_mapP; exists x.
Qed.

Lemma value_substitute : forall t s p q,
  {in free t, forall x, value p (s x) = q x} -> value p (substitute s t) = value q t.
Proof.
fix IH 1 => t s p q.
case: t => //= [x | a b | a b | a | a | a b | body i a b | body i a b | a b | a | a | name items];
  try by [move/(IH a) -> | case/in_both=> /(IH a) -> /(IH b) ->].
- by apply; rewrite inE.
- case/in_both=> same /in_both[/(IH a) -> /(IH b) ->]; apply: eq_bigr => k _.
  exact: (IH body _ _ _ (under_binder _ same)).
- case/in_both=> same /in_both[/(IH a) -> /(IH b) ->]; apply: eq_bigr => k _.
  exact: (IH body _ _ _ (under_binder _ same)).
move=> same; congr (quantity name _).
by elim: items same => //= a items IHitems /in_both[/(IH a) -> /IHitems ->].
Qed.

End Values.
