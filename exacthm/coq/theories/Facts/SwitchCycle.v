(** * The facts about a cycle of switch 1-2, with one bit switching at the target *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Chains.Solutions Chains.Visits.
From ExactHM Require Import Certificates.Language Certificates.Quantities.
From ExactHM Require Import Walks.Strings Walks.BasicTime Walks.SwitchParities.
From ExactHM Require Import Walks.SwitchTimes Walks.SwitchCycle.
From ExactHM Require Import Facts.Naturals Facts.Digits Facts.DistanceValues Facts.Switch.
From ExactHM Require Facts.Stated.

Import GRing.Theory Num.Theory.

(** ** Flips and pairs, in numbers *)

Lemma digit_flip x i j : digit (flip_digit x i.+1) j.+1 = digit x j.+1 (+) (j == i).
Proof.
rewrite /flip_digit /digit /=; elim: i x j => [|i IH] x [|j].
- by rewrite !divn1; case: ifP; lia.
- by rewrite addbF expnS !divnMA divn1; congr (odd (_ %/ _)); case: ifP; lia.
- rewrite addbF !divn1; case: ifP => [set|_]; last by rewrite expnS; lia.
  by have := odd_gt0 set; rewrite divn_gt0 ?expn_gt0 // expnS; lia.
- rewrite eqSS !expnS !divnMA -IH; congr (odd (_ %/ _)).
  by move: (2 ^ i)%N => power; case: ifP; lia.
Qed.

Lemma digits_flip N x i : i < N -> digits N (flip_digit x i.+1) = flipped 1 (N - i.+1) (digits N x).
Proof.
move=> lt_iN; apply: (@eq_from_sites _ false) => j lt_jN.
by rewrite nth_flipped1 // !nth_word // -(subnSK lt_jN) digit_flip; congr addb; lia.
Qed.

(** The number has at most [N] digits. *)
Definition short N x := forall i, N <= i -> digit x i.+1 = false.

Lemma small_short {N x} : x < 2 ^ N -> short N x.
Proof. by move=> small i le_Ni; rewrite /digit divn_small // (leq_trans small) ?leq_pexp2l. Qed.

Lemma short_flip {N x i} : i < N -> short N x -> short N (flip_digit x i.+1).
Proof. by move=> lt_iN above j le_Nj; rewrite digit_flip above //; lia. Qed.

Lemma short_suffix {N x} s : short N x -> N <= s ->
  \sum_(i < s) digit x i.+1 = \sum_(i < N) digit x i.+1.
Proof.
move=> above /subnKC <-; rewrite big_split_ord /= [X in _ + X]big1 ?addn0 // => i _.
by rewrite above ?leq_addr.
Qed.

Lemma parity_digits N x j : j <= N -> parity (zeros N) (digits N x) j =
  odd (\sum_(i < N) digit x i.+1) (+) odd (\sum_(i < N - j) digit x i.+1).
Proof.
elim: j => [|j IH] lt_jN; first by rewrite parity0 subn0 addbb.
rewrite parityS IH 1?ltnW // !nth_word // -(subnSK lt_jN) big_ord_recr /= oddD oddb addbF.
by rewrite addbA addbK.
Qed.

(** In an even string, a suffix is odd just if the prefix before it is. *)
Lemma odd_suffixesE n x : short n.+1 x -> ~~ odd (distance (digits n.+1 x) (zeros n.+1)) ->
  odd_suffixes x = ones (parities (zeros n.+1) (digits n.+1 x)).
Proof.
move=> above; rewrite -parity_all parity_digits // subnn [X in _ (+) odd X]big_ord0 addbF.
move=> /negPf even_x; pose term s := odd (\sum_(i < s) digit x i.+1).
have beyond s : short s x -> term s = false.
  move=> above_s; rewrite /term -(short_suffix _ above_s (leq_addr n.+1 s)).
  by rewrite (short_suffix _ above (leq_addl s n.+1)).
transitivity (\sum_(s < n.+1 + x) term s).
  rewrite [LHS](big_ord_widen_cond (n.+1 + x) (fun s => 2 ^ s <= x) (fun s => term s : nat)).
    2: exact: leq_addl.
  rewrite big_mkcond; apply: eq_bigr => s _.
  have [fits|/small_short/beyond->] //= := leqP (2 ^ s) x.
  by rewrite (leq_trans (ltn_expl _ _) fits).
rewrite big_split_ord /= [X in _ + X]big1 => [|s _]; last first.
  by rewrite beyond // => i /(leq_trans (leq_addr _ _))/above.
rewrite addn0 big_ord_recl {1}/term big_ord0 ones_word (reindex_inj rev_ord_inj) /=.
by apply: eq_bigr => j _; rewrite parity_digits ?even_x ?subSS /bump ?add1n ?subnSK // ltnW ?ltnS.
Qed.

Lemma digits_eq0 N x : x < 2 ^ N -> (digits N x == zeros N) = (x == 0).
Proof.
move=> small; apply/idP/eqP => [|->]; last by rewrite digits0.
elim: N x small => [|N IH] x; first by case: x.
have [low _|high small] := ltnP x (2 ^ N).
  by rewrite (digits_cons false low : digits _ x = _) -!ones_eq0 ones_cons ones_eq0; apply: IH.
rewrite -(subnKC high) -[X in digits _ (X + _)]mul1n (@digits_cons N true) -?ones_eq0 //.
by rewrite expnS in small; lia.
Qed.

Lemma distance_parities_flips N (target x : bits N) i j :
  distance (parities target (flipped 1 j (flipped 1 i target))) (parities target x) =
  ones (parities target (flipped 1 j (flipped 1 i x))).
Proof.
rewrite distance_word ones_word; apply: eq_bigr => -[l proper] _ /=.
by rewrite !parity_flipped ?parity_target; lia.
Qed.

Local Open Scope ring_scope.

Lemma sum_triangle (R : ringType) N (f : nat -> R) :
  \sum_(1 <= j < N.+1) \sum_(1 <= m < j) f m = \sum_(1 <= m < N) (N - m)%:R * f m.
Proof.
elim: N => [|[|N] IH]; [by rewrite !big_geq | by rewrite big_nat1 !big_geq |].
rewrite big_nat_recr // IH.
under [RHS]eq_big_nat => m /andP[_ small] do rewrite (@subSn m N.+1 small) mulrSr mulrDl mul1r.
by rewrite big_split [X in _ = _ X _]big_nat_recr //= subnn mul0r addr0.
Qed.

Lemma sign_even (R : numDomainType) d : (-1) ^+ d = 1 :> R -> ~~ odd d.
Proof. by rewrite -signr_odd => /(@signr_inj R _ false)->. Qed.

Lemma sign_odd (R : numDomainType) d : (-1) ^+ d = -1 :> R -> odd d.
Proof. by rewrite -signr_odd => /(@signr_inj R _ true). Qed.

(** ** The facts *)

Lemma unequal (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.unequal.
Proof. by open_fact=> -[] x [] y; evaluate => //; rewrite eqz_nat => /negPf->. Qed.

Lemma no_ones (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.no_ones.
Proof.
open_fact=> N d x _ small; rewrite sum_digit => ->; evaluate.
by rewrite ones_eq0 digits_eq0.
Qed.

Lemma kac_formula (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.kac_formula.
Proof. by open_fact=> -[|n] // _; rewrite digits0 switch12_kac. Qed.

Lemma cycle_formula (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.cycle_formula.
Proof. by open_fact=> -[|n] x // _ _; rewrite digits0 -switch12_cycle_formula. Qed.

Lemma two_steps (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.two_steps.
Proof.
open_fact=> -[|n] // _; rewrite cycle_length_by_gaps sum_triangle; congr (_ + _ * _ / _).
apply: eq_big_nat => m /andP[_ le_mn].
have [even_x parities_x] := @parities_after_pairs n.+1 (zeros n.+1) 0 m le_mn.
by rewrite after_pairsE time_even // parities_x ones_prefix.
Qed.

Lemma two_step_visits (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.two_step_visits.
Proof.
open_fact=> -[|n] d x // _ small; rewrite sum_digit => ->; evaluate.
rewrite cycle_visitsE digits_eq0 // distance_zeros; congr (_ + _ / _).
rewrite big_add1 big_rev_mkord; apply: eq_bigr => i _.
rewrite big_add1 big_rev_mkord; apply: eq_bigr => j _.
by rewrite !digits_flip ?digits0 ?subSS ?subKn ?leq_ord // ltnS leq_subr.
Qed.

Lemma even_stays_even (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.even_stays_even.
Proof.
open_fact=> -[|n] d [|i] [|j] x // _ _; rewrite sum_digit => ->; evaluate.
move=> /sign_odd odd_x _ lt_iN _ lt_jN; rewrite visits_odd // ?distance_zeros // -distance_zeros.
by rewrite !digits_flip // digits0 !odd_distance_flipped ?distancexx //; lia.
Qed.

Lemma green_function (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.green_function.
Proof.
open_fact=> -[|n] d [|i] [|j] x // n_gt0 /small_short short_x; rewrite sum_digit => ->; evaluate.
move=> /sign_even + _ lt_iN _ lt_jN; rewrite -distance_zeros => even_x.
have short0 : short n.+1 0 by apply: small_short; rewrite expn_gt0.
have even0 : ~~ odd (distance (digits n.+1 0) (zeros n.+1)) by rewrite digits0 distancexx.
have keeps y : odd (distance (digits n.+1 (flip_digit (flip_digit y i.+1) j.+1)) (zeros n.+1)) =
               odd (distance (digits n.+1 y) (zeros n.+1)).
  by rewrite !digits_flip // !odd_distance_flipped ?addbK //; lia.
rewrite visits_even ?keeps // mulrC divfK ?expf_neq0 ?pnatr_eq0 // !HE // !addrK.
rewrite !(@odd_suffixesE n) ?keeps //; try by do 2!apply: short_flip => //.
rewrite /even_time !digits_flip // digits0 [in X in _ - X]distance_parities_flips.
by rewrite parities_target distance_zeros distanceC distance_zeros.
Qed.
