(** * What a certificate's statement means

    The exporter writes a statement down as a value of type [statement], with the
    user's names as strings. [holds] gives its meaning, including the promise
    that every term is defined and every infinite sum converges. This file
    proves nothing. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
From ExactHM Require Import Compatibility.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Inductive term :=
  | Num of Z
  | Var of string
  | Add of term & term
  | Mul of term & term
  | Neg of term
  | Inv of term
  | Pow of term & term
  | Sum (body : term) (index : string) (first last : term)
  | Product (body : term) (index : string) (first last : term)
  | Series (body : term) (index : string) (first : term) (** A sum from [first] to infinity. *)
  | Binomial of term & term
  | Factorial of term
  | InvFact of term
  | Call of string & seq term.

Variant comparison := Equal | Unequal | Less | AtMost | Greater | AtLeast.

Record relation := Relation { lhs : term; sign : comparison; rhs : term }.

(** What the sides of each claim do as the size grows: they differ by O(1/size^k), by O(g), by less
    and less, or by more than any bound. *)
Variant approach := Order of nat | BigO of term | Converges | Diverges.

(** It is uniform in all but the fixed variables. *)
Record limit := Limit { size_name : string; manner : approach; fixed : seq string }.

Record statement := Statement {
  claims : seq relation;
  conditions : seq relation;
  integers : seq string;
  in_the_limit : option limit }.

Definition every (T : Type) (P : T -> Prop) := foldr (fun x rest => P x /\ rest) True.

(** The term with each infinite sum stopped at index [n], and the list of those sums. They may be
    added, negated and multiplied; in any other place an infinite sum is not [defined]. *)
Fixpoint cut (n : nat) (t : term) : term :=
  match t with
  | Series body i first => Sum body i first (Num (Z.of_nat n))
  | Add a b => Add (cut n a) (cut n b)
  | Mul a b => Mul (cut n a) (cut n b)
  | Neg a => Neg (cut n a)
  | _ => t
  end.

Fixpoint series_in (t : term) : seq term :=
  match t with
  | Series _ _ _ => [:: t]
  | Add a b | Mul a b => series_in a ++ series_in b
  | Neg a => series_in a
  | _ => [::]
  end.

Definition series_of (r : relation) := series_in (lhs r) ++ series_in (rhs r).

Definition has_series (rs : seq relation) := has (fun r => ~~ nilp (series_of r)) rs.

Definition for_large (P : nat -> Prop) := exists start, forall n, start <= n -> P n.

Local Open Scope ring_scope.

Section Operations.
Context {R : archiRealFieldType}.

Definition integer (x : R) := exists n : int, x = n%:~R.

(** The integer that [x] is, if it is one: a search up to the archimedean bound on its size. *)
Definition to_int (x : R) : int :=
  let n := find (fun n => n%:R == `|x|) (iota 0 (Num.bound `|x|)) in
  if x < 0 then - n%:Z else n%:Z.

Definition power (x e : R) : R := x ^ to_int e.

(** 1/m!, and 0 for a negative integer. *)
Definition invfact (m : R) : R := if to_int m is Posz n then n`!%:R^-1 else 0.

Definition choose (n k : R) : R := (\prod_(i < `|to_int k|) (n - i%:R)) * invfact k.

(** f(first) + f(first + 1) + ... + f(last) *)
Definition sum (f : R -> R) (first last : R) : R :=
  \sum_(i < `|to_int (last - first + 1)|) f (first + i%:R).

Definition product (f : R -> R) (first last : R) : R :=
  \prod_(i < `|to_int (last - first + 1)|) f (first + i%:R).

Definition compare (c : comparison) (x y : R) : Prop :=
  match c with
  | Equal => x = y | Unequal => x != y
  | Less => x < y | AtMost => x <= y
  | Greater => y < x | AtLeast => y <= x
  end.

(** The field may lack a limit, as the rationals lack the sum of 1/j^2. So convergence is Cauchy's
    criterion, and limits are compared without being named. Series.v shows that where the limits
    exist, as they do in the reals, this is [compare] on them. *)
Definition cauchy (u : nat -> R) :=
  forall e, 0 < e -> for_large (fun n => forall m, (n <= m)%N -> `|u m - u n| <= e).

Definition ends_at_most (u v : nat -> R) := forall e, 0 < e -> for_large (fun n => u n <= v n + e).
Definition ends_below (u v : nat -> R) := exists2 e, 0 < e & for_large (fun n => u n + e <= v n).

Definition compare_limits (c : comparison) (u v : nat -> R) : Prop :=
  match c with
  | Equal => ends_at_most u v /\ ends_at_most v u | Unequal => ends_below u v \/ ends_below v u
  | Less => ends_below u v | AtMost => ends_at_most u v
  | Greater => ends_below v u | AtLeast => ends_at_most v u
  end.

End Operations.

Section Meaning.
Variable R : archiRealFieldType.
Variable quantity : string -> seq R -> R. (** The named quantities: see Quantities.v. *)

Definition point := string -> R.

Definition update (p : point) name (x : R) : point :=
  fun other => if String.eqb other name then x else p other.

Fixpoint value (p : point) (t : term) : R :=
  match t with
  | Num n => (int_of_Z n)%:~R
  | Var name => p name
  | Add a b => value p a + value p b
  | Mul a b => value p a * value p b
  | Neg a => - value p a
  | Inv a => (value p a)^-1
  | Pow a e => power (value p a) (value p e)
  | Sum body i first last => sum (fun k => value (update p i k) body) (value p first) (value p last)
  | Product body i first last =>
      product (fun k => value (update p i k) body) (value p first) (value p last)
  | Series _ _ _ => 0
  | Binomial n k => choose (value p n) (value p k)
  | Factorial m => (invfact (value p m))^-1
  | InvFact m => invfact (value p m)
  | Call name arguments => quantity name (map (value p) arguments)
  end.

Definition in_domain (name : string) (arguments : seq R) : Prop :=
  if String.eqb name "log" then is_true (0 < arguments`_0)
  else if String.eqb name "sqrt" then is_true (0 <= arguments`_0)
  else True.

(** In Coq 1/0 is 0, so [value] means something only where the term is defined. *)
Fixpoint defined (p : point) (t : term) : Prop :=
  match t with
  | Num _ | Var _ => True
  | Add a b | Mul a b => defined p a /\ defined p b
  | Neg a => defined p a
  | Inv a => defined p a /\ value p a != 0
  | Pow a e =>
      [/\ defined p a, defined p e, integer (value p e) & 0 <= value p e \/ value p a != 0]
  | Sum body i first last | Product body i first last =>
      let: (low, high) := (value p first, value p last) in
      [/\ defined p first /\ defined p last, integer low, integer high, low - 1 <= high
        & forall k, integer k -> low <= k -> k <= high -> defined (update p i k) body]
  | Series _ _ _ => False (** It has a meaning only through [cut]. *)
  | Binomial n (Num _) => defined p n
  | Binomial n k =>
      [/\ defined p n, defined p k, integer (value p n), integer (value p k) & 0 <= value p n]
  | Factorial m => [/\ defined p m, integer (value p m) & 0 <= value p m]
  | InvFact m => defined p m /\ integer (value p m)
  | Call name arguments => every (defined p) arguments /\ in_domain name (map (value p) arguments)
  end.

Definition meaningful p r := defined p (lhs r) /\ defined p (rhs r).

Definition true_at p r := compare (sign r) (value p (lhs r)) (value p (rhs r)).

(** Every term is defined, each infinite sum converges, and the limits of the sides compare so. *)
Definition true_of_series p r :=
  let partial t n := value p (cut n t) in
  [/\ for_large (fun n => defined p (cut n (lhs r)) /\ defined p (cut n (rhs r))),
      every (fun t => cauchy (partial t)) (series_of r)
    & compare_limits (sign r) (partial (lhs r)) (partial (rhs r))].

(** Each condition is defined where those before it are true, and [goal] holds where all are. *)
Definition under p (conditions : seq relation) (goal : Prop) :=
  foldr (fun c (rest : Prop) => meaningful p c /\ (true_at p c -> rest)) goal conditions.

Definition typed s (p : point) := every (fun name => integer (p name)) (integers s).

Definition admits s p := typed s p /\ every (true_at p) (conditions s).

(** A claim is true but for [slack], if its left side minus its right side is [error]. *)
Definition up_to (slack : R) (c : comparison) (error : R) : Prop :=
  match c with
  | Equal => `|error| <= slack | AtMost => error <= slack | AtLeast => - slack <= error
  | _ => False
  end.

Definition nearly s p (scale slack : R) :=
  every (fun c => meaningful p c /\
           up_to slack (sign c) (scale * (value p (lhs c) - value p (rhs c)))) (claims s).

(** Some point meets the conditions. For the fixed values of any such point, the conditions admit
    arbitrarily large sizes, and from some size on the claims are defined and nearly true. *)
Definition limit_holds s (l : limit) :=
  (exists p, admits s p) /\
  forall p, admits s p ->
    let alike q := admits s q /\ every (fun name => q name = p name) (fixed l) in
    let in_the_end (P : point -> Prop) :=
      exists large, forall q, alike q -> large <= q (size_name l) -> P q in
    (forall large, exists2 q, alike q & large <= q (size_name l)) /\
    match manner l with
    | Order k => exists C, in_the_end (fun q => nearly s q (q (size_name l) ^+ k) C)
    | BigO g => exists C, in_the_end (fun q => defined q g /\ nearly s q 1 (C * `|value q g|))
    | Converges => forall e, 0 < e -> in_the_end (fun q => nearly s q 1 e)
    | Diverges => forall M, 0 < M -> in_the_end (fun q => nearly s q 1 (- M))
    end.

Definition holds (s : statement) : Prop :=
  let everywhere P := forall p, typed s p -> under p (conditions s) (every (P p) (claims s)) in
  if in_the_limit s is Some l then
    (forall p, typed s p -> under p (conditions s) True) /\ limit_holds s l
  else if has_series (claims s) then everywhere true_of_series
  else everywhere (fun p c => meaningful p c /\ true_at p c).

End Meaning.

(** ** Notation, so that an exported statement reads as it was typed *)

Declare Scope claim_scope.
Delimit Scope claim_scope with claim.
Bind Scope claim_scope with term relation.

Coercion Var : string >-> term.

Definition Harmonic n := Sum (Inv "i"%string) "i" (Num (Zpos 1)) n.
(** The order [m] is a numeral. *)
Definition HarmonicOfOrder n m := Sum (Inv (Pow "i"%string m)) "i" (Num (Zpos 1)) n.

Definition term_of_Z := Num.
Definition Z_of_term t := if t is Num n then Some n else None.
Number Notation term term_of_Z Z_of_term : claim_scope.

Notation "a + b" := (Add a b) : claim_scope.
Notation "a - b" := (Add a (Neg b)) : claim_scope.
Notation "- a" := (Neg a) : claim_scope.
Notation "a * b" := (Mul a b) : claim_scope.
Notation "a / b" := (Mul a (Inv b)) : claim_scope.
Notation "a ^ b" := (Pow a b) : claim_scope.
Notation "a == b" := (Relation a Equal b) : claim_scope.
Notation "a != b" := (Relation a Unequal b) : claim_scope.
Notation "a < b" := (Relation a Less b) : claim_scope.
Notation "a <= b" := (Relation a AtMost b) : claim_scope.
Notation "a > b" := (Relation a Greater b) : claim_scope.
Notation "a >= b" := (Relation a AtLeast b) : claim_scope.
