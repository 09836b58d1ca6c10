(** * The quantities that a certificate may name

    Each is defined from the paper's walks. A string is numbered by its binary
    digits, and the target is the string of zeros. Outside the ranges that the
    facts of Facts/Stated.v cover, a value is arbitrary, and need not be the 0
    that exacthm computes there. This file proves nothing; Meanings.v shows that
    the times and laws here are the limits that they stand for. *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Chains.Solutions Chains.Visits.
From ExactHM Require Import Certificates.Language.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

(** Binary digit [i] of [x], counted from 1 at the right. *)
Definition digit x i := (0 < i) && odd (x %/ 2 ^ i.-1).

Definition digits N x : bits N := word N (fun i => digit x (N - i)).

Definition flip_digit x i := if digit x i then x - 2 ^ i.-1 else x + 2 ^ i.-1.

(** How many proper suffixes of the digits of [x] hold an odd number of ones. *)
Definition odd_suffixes x := \sum_(s < x | 2 ^ s <= x) odd (\sum_(i < s) digit x i.+1).

Definition zeros N : bits N := word N (fun=> false).

(** A string at distance [d] from the zeros. *)
Definition first_ones N d : bits N := word N (fun i => i < d).

(** The same on the letters 0 ... s - 1, with [letter] at the first [d] sites. *)
Notation letters s := (finType_of 'I_s.-1.+1).
Definition spell N s letter d : N.-tuple (letters s) :=
  word N (fun i => if i < d then inord letter else ord0).

(** The zeros after [m] different switches of two bits. *)
Definition after_pairs N m : bits N := word N (nth false (foldr (flip 2) (zeros N) (iota 0 m))).

Local Open Scope ring_scope.

Section Quantities.
Variable R : archiRealFieldType.

(** The chance that a basic move from distance [d] ends at a distance in [next]. *)
Definition move_to N s d (next : pred nat) : R :=
  \sum_(y : N.-tuple (letters s) | next (distance y (spell N s 0 0))) basic _ N (spell N s 1 d) y.

(** The weight of distance [d] under [p]. *)
Definition at_distance N (p : bits N -> R) d : R := \sum_(y : bits N | ones y == d) p y.

(** The eigenvalue of the 1-to-k walk on column [l] of Z, whose first entry is 1. *)
Definition eigenvalue_on N k (l : bits N) : R := \sum_y one_to_k N k (zeros N) y * Zmatrix l y.

Definition pair_time N k (x y : bits N) : R := hitting_time (one_to_k N k) (pred1 y) x.

(** A function of natural numbers, as a function of a list of them. *)
Definition no_more (c : R) (arguments : seq nat) : R := if arguments is [::] then c else 0.
Definition one_more (f : nat -> seq nat -> R) arguments : R :=
  if arguments is n :: rest then f n rest else 0.
Local Notation "'given' x .. z => body" :=
  (one_more (fun x => .. (one_more (fun z => no_more body)) ..))
  (at level 200, x binder, z binder, only parsing).

Definition table : seq (string * (seq nat -> R)) := [::
  ("bit", given x i => (digit x i)%:R);
  ("pattern", given N d => (2 ^ d).-1%:R);
  ("down", given N s d => move_to N s d (fun e => e.+1 == d));
  ("up", given N s d => move_to N s d (fun e => e == d.+1));
  ("Q", given N d e => at_distance (cube N (first_ones N d)) e);
  ("QL", given N d e => at_distance (lazy (cube N) (first_ones N d)) e);
  ("H", given N s d => hitting_time (basic _ N) (pred1 (spell N s 0 0)) (spell N s 1 d));
  ("near", given N d => hitting_time (cube N) (fun y => ones y <= 1)%N (first_ones N d));
  ("revisit", given N d => return_time (cube N) (fun y => ones y == d) (first_ones N d));
  ("mass", given N d => at_distance (stationary_law (cube N)) d);
  ("settled", given N a d => at_distance (stationary_law (lazy (cube N))) d);
  ("law", given N n d => at_distance (law (cube N) n (first_ones N N)) d);
  ("theta", given N k j => eigenvalue_on k (first_ones N j.-1));
  ("Z", given N l i => Zmatrix (digits N l) (digits N i));
  ("L", given N i d => Lmatrix (digits N i) d);
  ("R", given N l d => Rmatrix (digits N l) d);
  ("E", given N d i j => (distance (digits N i) (digits N j) == d)%:R);
  ("T", given N k i j => pair_time k (digits N i) (digits N j));
  ("Tbar", given N k d => (\sum_(x : bits N) \sum_(y : bits N | distance x y == d) pair_time k x y)
                            / (2%:R ^+ N * 'C(N, d)%:R));
  ("mu", given N k l => 1 / (1 - eigenvalue_on k (digits N l)));
  ("edges", given N x => (size (swaps (digits N x)))%:R);
  ("loops", given N x => (count_mem (digits N x : seq bool) (swaps (digits N x)))%:R);
  ("stay", given N x => exchange N (digits N x) (digits N x));
  ("reach", given N x y => (leads_to (@exchange R N) (digits N x) (digits N y))%:R);
  ("Hpairs", given N m => hitting_time (switch12 1 (zeros N)) (pred1 (zeros N)) (after_pairs N m));
  ("pi12", given N a x => stationary_law (switch12 a (zeros N)) (digits N x));
  ("same", given x y => (x == y)%:R);
  ("flip", given x i => (flip_digit x i)%:R);
  ("pairs", given x => (odd_suffixes x)%:R);
  ("return12", given N => return_time (switch12 1 (zeros N)) (pred1 (zeros N)) (zeros N));
  ("visits12", given N x y =>
     visits (switch12 1 (zeros N)) (pred1 (zeros N)) (digits N x) (digits N y));
  ("cycle12", given N x => cycle_visits (switch12 1 (zeros N)) (zeros N) (digits N x));
  ("Hclass", given N a b d =>
     hitting_time (basic _ N) (all (fun c : letters (a + b) => c < a)%N) (spell N (a + b) a d))
]%string.

Definition to_nat (x : R) : nat := `|to_int x|.

Definition natural (x : R) : bool := (to_nat x)%:R == x.

(** A quantity is 0 where an argument that should be a natural number is not. *)
Definition counted (name : string) (arguments : seq R) : R :=
  let look entry other := if String.eqb name entry.1 then entry.2 else other in
  if all natural arguments then foldr look (fun=> 0) table (map to_nat arguments) else 0.

Definition multiplicity_in (T : nat -> finType) (P : forall N, T N -> T N -> R) (N c : R) : R :=
  if natural N then (multiplicity (P (to_nat N)) c)%:R else 0.

(** Any three functions with the signs of exp, log and sqrt. Every field has some (Whole.v). A
    theorem that mentions one of them is about the real ones, of Facts/Exponential.v. *)
Record elementary := Elementary {
  exponential : R -> R;
  logarithm : R -> R;
  square_root : R -> R;
  exponential_gt0 : forall x, 0 < exponential x;
  sg_exponential : forall x, Num.sg (exponential x - 1) = Num.sg x;
  sg_logarithm : forall x, 0 < 1 + x -> Num.sg (logarithm (1 + x)) = Num.sg x;
  sg_square_root : forall x, 0 <= x -> Num.sg (square_root x) = Num.sg x }.

(** A theorem that does not need [functions] or [velocity] holds whatever they are. *)
Definition paper (functions : elementary) (velocity : R -> R) (name : string) (arguments : seq R) :=
  if String.eqb name "exp" then exponential functions arguments`_0 else
  if String.eqb name "log" then logarithm functions arguments`_0 else
  if String.eqb name "sqrt" then square_root functions arguments`_0 else
  if String.eqb name "velocity" then velocity arguments`_0 else
  if String.eqb name "multA" then multiplicity_in adjacency arguments`_0 arguments`_1 else
  if String.eqb name "multP" then multiplicity_in cube arguments`_0 arguments`_1 else
  if String.eqb name "multQ" then multiplicity_in distance_chain arguments`_0 arguments`_1 else
  counted name arguments.

End Quantities.
