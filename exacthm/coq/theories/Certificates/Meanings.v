(** * The quantities mean what they say

    Quantities.v finds times and laws by linear solves. For arguments in range,
    each is the mean time, stationary law or limit that it stands for, in the
    sense of Definitions.v. *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Chains.Solutions Chains.Limits Chains.Hitting.
From ExactHM Require Import Chains.Stationary Chains.Convergence Chains.Visits.
From ExactHM Require Import Walks.Strings Walks.Basic.
From ExactHM Require Import Walks.Cube Walks.BasicHitting Walks.OneToK Walks.Switch.
From ExactHM Require Import Certificates.Integers Certificates.Quantities.

Local Open Scope string_scope.
Local Open Scope ring_scope.

Section Meanings.
Variable R : archiRealFieldType.

(** What a certificate's call of [name] stands for, at natural arguments. *)
Definition quantity (name : string) (arguments : seq nat) : R :=
  counted name [seq n%:R | n <- arguments].

(** The basic walk's time to a string, *)
Definition meaning_of_H := forall N s d, (0 < N)%N -> (1 < s)%N ->
  mean_hitting_time (basic _ N) (pred1 (spell N s 0 0)) (spell N s 1 d)
    (quantity "H" [:: N; s; d]).

(** and to the strings of the first [a] letters. *)
Definition meaning_of_Hclass := forall N a b d, (0 < N)%N -> (0 < a)%N -> (0 < b)%N ->
  mean_hitting_time (basic _ N) (all (fun c : letters (a + b) => c < a)%N) (spell N (a + b) a d)
    (quantity "Hclass" [:: N; a; b; d]).

(** The cube's time to come within distance 1, *)
Definition meaning_of_near := forall N d, (0 < N)%N ->
  mean_hitting_time (cube N) (fun y => ones y <= 1)%N (first_ones N d)
    (quantity "near" [:: N; d]).

(** and to come back to distance [d]. *)
Definition meaning_of_revisit := forall N d, (0 < N)%N -> (d <= N)%N ->
  mean_return_time (cube N) (fun y => ones y == d) (first_ones N d)
    (quantity "revisit" [:: N; d]).

(** The weight of a distance under the cube's one stationary law, *)
Definition meaning_of_mass := forall N, (0 < N)%N ->
  (exists p : bits N -> R, stationary (cube N) p) /\
  forall p d, stationary (cube N) p -> quantity "mass" [:: N; d] = at_distance p d.

(** and in the limit of the lazy walk's law, from any start. *)
Definition meaning_of_settled := forall N (start : bits N) d, (0 < N)%N ->
  tends_to (fun t => at_distance (law (lazy (cube N)) t start) d)
    (quantity "settled" [:: N; ones start; d]).

(** The 1-to-k walk's times, and their average over the pairs at distance [d]. *)
Definition meaning_of_T := forall N k, (1 <= k <= N)%N ->
  exists2 h, forall x y, mean_hitting_time (one_to_k N k) (pred1 y) x (h x y)
  & (forall i j, quantity "T" [:: N; k; i; j] = h (digits N i) (digits N j)) /\
    forall d, quantity "Tbar" [:: N; k; d] =
      (\sum_(x : bits N) \sum_(y : bits N | distance x y == d) h x y) / (2%:R ^+ N * 'C(N, d)%:R).

(** The time of switch 1-2, *)
Definition meaning_of_Hpairs := forall N m, (0 < N)%N ->
  mean_hitting_time (switch12 1 (zeros N)) (pred1 (zeros N)) (after_pairs N m)
    (quantity "Hpairs" [:: N; m]).

(** and its one stationary law. *)
Definition meaning_of_pi12 := forall N a, (1 <= a <= N)%N ->
  (exists p : bits N -> R, stationary (switch12 a (zeros N)) p) /\
  forall p x, stationary (switch12 a (zeros N)) p ->
    quantity "pi12" [:: N; a; x] = p (digits N x).

(** Its time to come back to the target, and its visits until then. *)
Definition meaning_of_cycles := forall N, (0 < N)%N ->
  let P := switch12 1 (zeros N) in let target := pred1 (zeros N) in
  mean_return_time P target (zeros N) (quantity "return12" [:: N]) /\
  exists2 v, forall x y, tends_to (fun n => \sum_(t < n) surviving_at P target t x y) (v x y)
  & forall x y, quantity "visits12" [:: N; x; y] = v (digits N x) (digits N y) /\
      quantity "cycle12" [:: N; y] =
      (zeros N == digits N y)%:R + \sum_z P (zeros N) z * v z (digits N y).

Definition quantities_mean_what_they_say :=
  [/\ meaning_of_H /\ meaning_of_Hclass, meaning_of_near /\ meaning_of_revisit,
      meaning_of_mass /\ meaning_of_settled, meaning_of_T
    & [/\ meaning_of_Hpairs, meaning_of_pi12 & meaning_of_cycles]].

(** ** Proofs

    In each case the walk is a chain in which every state leads to the target. *)

Lemma quantityE name arguments :
  quantity name arguments =
  foldr (fun entry other => if String.eqb name entry.1 then entry.2 else other)
        (fun=> 0) (table R) arguments.
Proof.
have to_natK : cancel (fun n => n%:R) (@to_nat R) by move=> n; rewrite /to_nat to_int_nat.
rewrite /quantity /counted (mapK to_natK) ifT // all_map.
by apply/allP => n _; rewrite /= /natural to_natK.
Qed.

Lemma letters_stochastic N s : (0 < N)%N -> (1 < s)%N -> stochastic (@basic R (letters s) N).
Proof. by move=> N_gt0 s_gt1; apply: basic_stochastic; rewrite // card_ord (ltn_predK s_gt1). Qed.

Lemma H_is_mean : meaning_of_H.
Proof.
move=> N s d N_gt0 s_gt1; rewrite quantityE.
apply: hitting_time_mean; first exact: letters_stochastic.
by apply/reaches1 => x; apply: basic_leads_to.
Qed.

Lemma Hclass_is_mean : meaning_of_Hclass.
Proof.
move=> N a b d N_gt0 a_gt0 b_gt0; rewrite quantityE.
apply: hitting_time_mean; first exact: letters_stochastic (leq_add a_gt0 b_gt0).
by apply: (basic_reaches R (y := word N (fun=> ord0))); rewrite /= all_map; apply/allP.
Qed.

Lemma near_is_mean : meaning_of_near.
Proof.
move=> N d /(cube_stochastic R) chain; rewrite quantityE; apply: (hitting_time_mean chain).
by apply: (cube_reaches R (y := first_ones N 0)); rewrite ones_prefix.
Qed.

Lemma revisit_is_mean : meaning_of_revisit.
Proof.
move=> N d /(cube_stochastic R) chain le_dN; rewrite quantityE; apply: (return_time_mean chain).
by apply: (cube_reaches R (y := first_ones N d)); rewrite ones_prefix.
Qed.

Lemma mass_is_stationary : meaning_of_mass.
Proof.
move=> N /(cube_stochastic R) chain; have to_zeros x := cube_leads_to R x (zeros N).
split=> [|p d stat_p]; first exact: stationary_exists chain (zeros N).
by rewrite quantityE; apply: eq_bigr => y _; rewrite (stationary_unique chain to_zeros stat_p).
Qed.

Lemma settled_is_limit : meaning_of_settled.
Proof.
move=> N start d /(cube_stochastic R) chain; have to_zeros x := cube_leads_to R x (zeros N).
rewrite quantityE; apply: tends_to_sum => y _; rewrite (lazy_stationary_law chain to_zeros).
exact: lazy_converges_to_stationary_law chain to_zeros.
Qed.

Lemma T_is_mean : meaning_of_T.
Proof.
move=> N k fits; exists (pair_time R k) => [x y|]; last by split=> [i j|d]; rewrite quantityE.
by apply: hitting_time_mean; [apply: one_to_k_stochastic | apply: one_to_k_reaches].
Qed.

Lemma Hpairs_is_mean : meaning_of_Hpairs.
Proof.
move=> N m N_gt0; rewrite quantityE.
by apply: hitting_time_mean; [apply: switch12_stochastic | apply: switch12_reaches].
Qed.

Lemma pi12_is_stationary : meaning_of_pi12.
Proof.
move=> N a fits; have chain := switch12_stochastic R (zeros N) fits.
split=> [|p x stat_p]; first exact: stationary_exists chain (zeros N).
by rewrite quantityE (stationary_unique chain (switch12_leads_to_target R (zeros N) fits) stat_p).
Qed.

Lemma cycles_are_means : meaning_of_cycles.
Proof.
move=> N N_gt0 P target; have chain : stochastic P by apply: switch12_stochastic.
have reach : reaches P target by apply: switch12_reaches.
split; first by rewrite quantityE; apply: return_time_mean.
by exists (visits P target) => x y; [apply: visits_mean | rewrite !quantityE].
Qed.

Theorem meanings : quantities_mean_what_they_say.
Proof.
split.
- exact: conj H_is_mean Hclass_is_mean.
- exact: conj near_is_mean revisit_is_mean.
- exact: conj mass_is_stationary settled_is_limit.
- exact: T_is_mean.
- exact: And3 Hpairs_is_mean pi12_is_stationary cycles_are_means.
Qed.

End Meanings.
