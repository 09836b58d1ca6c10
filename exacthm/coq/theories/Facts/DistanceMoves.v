(** * Facts about one move of the simple walk, and about the law of its distance *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Definitions Chains.Solutions Chains.Laws Chains.Convergence.
From ExactHM Require Import Walks.Strings Walks.Cube Walks.CubeLaws.
From ExactHM Require Import Certificates.Language Certificates.Quantities.
From ExactHM Require Import Facts.Naturals Facts.DistanceValues.
From ExactHM Require Facts.Stated.

Import Order.Theory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

(** ** One move *)

Lemma basic_move (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.basic_move.
Proof.
open_fact=> N d s x some_site s_gt1 _.
rewrite -!mulr_suml sumrB sumr_const_nat subn1 -natr_sum.
have : (\sum_(1 <= i < N.+1) digit x i <= \sum_(1 <= i < N.+1) 1)%N.
  by apply: leq_sum => i _; apply: leq_b1.
rewrite sum_nat_const_nat muln1 subn1; move: (\sum_(1 <= i < N.+1) digit x i)%N => w le_wN ->.
by evaluate; rewrite downE ?upE.
Qed.

Lemma neighbouring_distances (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.neighbouring_distances.
Proof.
open_fact=> N d some_site le_dN; rewrite cube_downE // upE // QE //; split.
- case: d le_dN => [|d] le_dN; evaluate; first by rewrite mul0r.
  by rewrite QE //= eqxx ltn_eqF // mulr0 addr0 mulr1.
- by rewrite eqxx gtn_eqF // mulr0 add0r mulr1.
Qed.

(** The two neighbouring distances take all the mass, and any other has none. *)
Lemma row_is_a_law (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.row_is_a_law.
Proof.
open_fact=> N d e some_site le_dN not_down not_up.
have -> : counted "Q" [:: N%:R; d%:R; e%:~R] = 0 :> R.
  case: e not_down not_up => e not_down not_up; evaluate=> //.
  by rewrite QE // !(introF eqP) ?mulr0 ?addr0 //; lia.
have -> : counted "Q" [:: N%:R; d%:R; d%:R - 1] = d%:R / N%:R :> R.
  case: d le_dN {not_down not_up} => [|d] le_dN; evaluate; first by rewrite mul0r.
  by rewrite QE //= eqxx ltn_eqF // mulr0 addr0 mulr1.
rewrite QE // eqxx gtn_eqF // mulr0 add0r mulr1 mulrBl divff ?subrr //.
by rewrite pnatr_eq0 -lt0n.
Qed.

Lemma lazy_move (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.lazy_move.
Proof.
open_fact=> N d e some_site le_dN moved; split; last by rewrite QLE // eqxx.
case: e moved => e moved; evaluate; last by rewrite mul0r.
by rewrite QLE // eq_sym [e == d](negbTE moved) add0r.
Qed.

(** ** The law of the distance *)

Lemma chapman_kolmogorov (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.chapman_kolmogorov.
Proof.
open_fact=> N [|d] n // _ lt_dN; have some_site : (0 < N)%N by lia.
rewrite cube_downE // upE //; last lia.
rewrite /at_distance; under eq_bigr do rewrite lawSr.
rewrite exchange_big !mulr_suml [X in X + _]big_mkcond [X in _ + X]big_mkcond -big_split.
apply: eq_bigr => z _; rewrite -mulr_sumr cube_ones_law //= eqSS ![_ == ones z]eq_sym.
have [->|_] := eqVneq (ones z) d; first by rewrite ltn_eqF //=; ring.
by have [->|_] := eqVneq (ones z) d.+2; rewrite /= ?mulr1 ?mulr0 ?addr0 ?add0r ?mulr0.
Qed.

Lemma balance (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.balance.
Proof.
open_fact=> N [|d] // _ lt_dN; have some_site : (0 < N)%N by lia.
have le_dN := ltnW lt_dN; rewrite !massE // cube_downE // upE //= -natrB //.
by rewrite !mulf_div -!natrM mulnC mul_bin_left mulnC.
Qed.

Lemma total_mass (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.total_mass.
Proof.
open_fact=> N some_site; under eq_bigr do rewrite massE //.
rewrite -mulr_suml big_mkord (eq_bigr (fun d : 'I_N.+1 => 1 ^+ d *+ 'C(N, d))) => [|d _].
- by rewrite -exprD1n divff // expf_neq0 // (pnatr_eq0 _ 2).
- by rewrite expr1n.
Qed.

Lemma ergodic_theorem (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.ergodic_theorem.
Proof.
open_fact=> N d some_site le_dN.
rewrite massE // (@sphere_return_time R N some_site (zeros N) d) => [|y|].
- by rewrite -invf_div mulVf // mulf_neq0 ?invr_eq0 ?expf_neq0 // pnatr_eq0 // -lt0n bin_gt0.
- by rewrite distance_zeros.
- by rewrite ones_prefix.
Qed.

Lemma convergence_theorem (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.convergence_theorem.
Proof.
open_fact=> N a d some_site _ _; apply: eq_bigr => y _.
exact: lazy_stationary_law (cube_stochastic R some_site) (fun x => cube_leads_to R x y) y.
Qed.
