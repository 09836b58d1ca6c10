(** * The facts about switch 1-2 that a certificate may cite *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Chains.Solutions.
From ExactHM Require Import Certificates.Language Certificates.Quantities.
From ExactHM Require Import Walks.Strings Walks.SwitchParities.
From ExactHM Require Import Walks.SwitchStationary Walks.SwitchTimes.
From ExactHM Require Import Facts.Naturals Facts.Digits Facts.DistanceValues.
From ExactHM Require Facts.Stated.

Import GRing.Theory Num.Theory.

Lemma after_pairsE N m : after_pairs N m = foldr (@flipped N 2) (zeros N) (iota 0 m).
Proof.
rewrite -[RHS](word_nth false); congr (word N (nth false _)).
by elim: (iota 0 m) => // i s IH; rewrite [LHS]/= IH.
Qed.

(** The switches at [i], ..., [i + m - 1] set those parities, and keep the distance even. *)
Lemma parities_after_pairs N (x : bits N) i m (y := foldr (@flipped N 2) x (iota i m)) :
  i + m <= N.-1 -> ~~ odd (distance y x) /\ parities x y = word N.-1 (fun j => i <= j < i + m).
Proof.
elim: m i @y => [|m IH] i y fits.
  by rewrite distancexx parities_target; split=> //; apply: eq_word; lia.
have [|even_rest rest] := IH i.+1; first lia.
split; first by rewrite odd_distance_flipped2 //; lia.
rewrite parities_flipped2 rest; apply: (@eq_from_sites _ false) => j proper.
by rewrite nth_flipped1 // !nth_word //; lia.
Qed.

Local Open Scope ring_scope.

Lemma sum_even_binomials (R : numFieldType) N : (0 < N)%N ->
  \sum_(0 <= j < N.+1) 'C(N, j)%:R * (1 + (-1) ^+ j) / 2%:R = 2%:R ^+ N.-1 :> R.
Proof.
case: N => // n _; rewrite -mulr_suml big_mkord.
under eq_bigr => j _ do rewrite mulr_natl mulrnDl -{1}(expr1n R j).
rewrite big_split /= -!exprD1n addNr expr0n addr0 exprSr.
by rewrite -[1 + 1]/(2%:R) mulfK ?pnatr_eq0.
Qed.

Lemma prefix_xor (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.prefix_xor.
Proof.
open_fact=> -[|n] m // n_gt0 le_mn.
have [even_x parities_x] := @parities_after_pairs n.+1 (zeros n.+1) 0 m le_mn.
by rewrite after_pairsE time_even // parities_x ones_prefix // HE // addrK.
Qed.

Lemma symmetric_class (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.symmetric_class.
Proof.
open_fact=> N d x two_sites _; rewrite sum_digit => ->; evaluate.
rewrite switch12_stationary_law // sum_even_binomials 1?ltnW //.
rewrite /even_law distance_zeros -signr_odd; case: odd; first by rewrite subrr !mul0r.
by rewrite divfK ?expf_neq0 ?pnatr_eq0 // -[1 + _]/(2%:R) divff ?pnatr_eq0.
Qed.
