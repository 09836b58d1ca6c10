(** * Strings as binary numbers

    The facts number the strings of N bits from 0 to 2^N - 1. This file passes
    between numbers and strings, and proves the facts about digits alone. *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Walks.Strings.
From ExactHM Require Import Certificates.Language Certificates.Integers Certificates.Quantities.
From ExactHM Require Import Facts.Naturals.
From ExactHM Require Facts.Stated.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

(** ** The digits of a number *)

Lemma digit_low N a x i : i <= N -> digit (a * 2 ^ N + x) i = digit x i.
Proof.
case: i => // i lt_iN; rewrite /digit /= -(subnK (ltnW lt_iN)) expnD mulnA divnMDl ?expn_gt0 //.
by rewrite oddD oddM oddX subn_eq0 leqNgt lt_iN andbF.
Qed.

Lemma digit_top N a x : x < 2 ^ N -> digit (a * 2 ^ N + x) N.+1 = odd a.
Proof. by move=> small; rewrite /digit /= divnMDl ?expn_gt0 // divn_small ?addn0. Qed.

Lemma digits_cons N (a : bool) x :
  x < 2 ^ N -> digits N.+1 (a * 2 ^ N + x) = [tuple of a :: digits N x].
Proof.
move=> small; apply: (@eq_from_sites _ false) => i lt_iN; rewrite nth_word //.
case: i lt_iN => [_|i lt_iN]; first by rewrite subn0 digit_top // oddb.
by rewrite subSS digit_low ?leq_subr // -[RHS]/(nth false (digits N x) i) nth_word.
Qed.

(** The same for a first digit that is given as a number. *)
Lemma digits_block N a x :
  a <= 1 -> x < 2 ^ N -> digits N.+1 (a * 2 ^ N + x) = [tuple of (a == 1) :: digits N x].
Proof. by move=> le_a1 small; rewrite -digits_cons //; case: a le_a1 => [|[]]. Qed.

Lemma digits0 N : digits N 0 = zeros N.
Proof. by apply: eq_word => i _; rewrite /digit div0n andbF. Qed.

(** The digits of 2^d - 1 are [d] ones. *)
Lemma digit_pattern d i : digit (2 ^ d).-1 i.+1 = (i < d).
Proof.
rewrite /digit /=; elim: i d => [|i IH] [|d]; rewrite ?div0n //.
- by rewrite divn1 expnS; have := expn_gt0 2 d; lia.
- rewrite ltnS -IH !expnS divnMA; congr (odd (_ %/ _)).
  by have := expn_gt0 2 d; lia.
Qed.

(** ** Ones *)

Lemma ones_digits N x : ones (digits N x) = \sum_(1 <= i < N.+1) digit x i.
Proof.
rewrite ones_word big_add1 big_rev_mkord subn0.
by apply: eq_bigr => i _; rewrite subnSK.
Qed.

(** ** Sums over the numbers as sums over the strings *)

Section Sums.
Variables (V : Type) (zero : V) (op : Monoid.com_law zero).

Lemma big_digits N (F : bits N -> V) :
  \big[op/zero]_(0 <= i < 2 ^ N) F (digits N i) = \big[op/zero]_(x : bits N) F x.
Proof.
elim: N F => [|N IH] F; first by rewrite big_nat1 big_bits0 [digits _ _]tuple0.
rewrite big_bitsS -!IH expnS mul2n -addnn (@big_cat_nat _ _ _ (2 ^ N)) ?leq_addr //=.
congr (op _ _).
- by apply: eq_big_nat => i /andP[_ small]; rewrite -(digits_cons false small).
- rewrite -{1}[(2 ^ N)%N]add0n big_addn addnK; apply: eq_big_nat => i /andP[_ small].
  by rewrite -(digits_cons true small) mul1n addnC.
Qed.

End Sums.

Local Open Scope ring_scope.

(** The sum from 1 leaves out the string of zeros. *)
Lemma sum_digits_from1 (V : zmodType) N (F : bits N -> V) :
  \sum_(1 <= i < 2 ^ N) F (digits N i) = \sum_(x : bits N | ones x != 0%N) F x.
Proof.
apply: (addrI (F (digits N 0))).
rewrite -(big_ltn (F := fun i => F (digits N i))) ?expn_gt0 // big_digits digits0.
rewrite (bigD1 (zeros N)) //; congr (_ + _); apply: eq_bigl => x.
by rewrite ones_eq0.
Qed.

Lemma sum_digit (R : ringType) N x :
  \sum_(1 <= i < N.+1) (digit x i)%:R = (ones (digits N x))%:R :> R.
Proof. by rewrite ones_digits natr_sum. Qed.

(** ** The facts *)

Unset Implicit Arguments.

Lemma negative_factorial (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.negative_factorial.
Proof.
open_fact=> m m_lt0.
by apply: invfact_negative; [apply: integer_int | rewrite ltrz0; lia].
Qed.

Lemma bits_fact (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.bits.
Proof.
open_fact=> i x; set bit := counted _ _.
suff [b ->] : exists b : bool, bit = b%:R by case: b; rewrite ?expr1n ?expr0n ?ler01 lexx.
rewrite {}/bit; case: x => x; case: i => i; evaluate; try by exists false.
by exists (digit x i).
Qed.

Lemma every_distance (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.every_distance.
Proof.
open_fact=> N d _ le_dN; split; last by rewrite prednK ?expn_gt0 // leq_pexp2l.
rewrite -natr_sum big_add1 big_mkord /=.
by under eq_bigr do rewrite digit_pattern; rewrite sum_sites_below.
Qed.
