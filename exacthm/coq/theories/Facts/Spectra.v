(** * The facts about eigenvalues

    Each is read off the spectra of Walks/FourierSpectra.v and Walks/OneToK.v. *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Definitions Walks.Strings Walks.Fourier Walks.FourierSpectra.
From ExactHM Require Import Walks.OneToK Certificates.Language Certificates.Quantities.
From ExactHM Require Import Facts.Naturals Facts.Digits.
From ExactHM Require Statements Facts.Stated.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma injective_hits (T : eqType) (c : nat -> T) a n :
  injective c -> (\sum_(i < n) (c i == a) <= 1)%N.
Proof.
move=> distinct; case: (pickP (fun i : 'I_n => c i == a)) => [i /eqP <-|none].
  rewrite (bigD1 i) //= eqxx big1 // => j other.
  by rewrite (inj_eq distinct) [_ == _](negPf other).
by rewrite big1 // => i _; rewrite none.
Qed.

Lemma multiplicity_adjacency (R : archiRealFieldType) N (a : R) :
  multiplicity (adjacency N) a = (\sum_(l : bits N) (N%:R - 2%:R * (ones l)%:R == a)%R)%N.
Proof. exact: (multiplicity_rows (c := fun m => N%:R - 2%:R * m%:R) (@adjacency_scales R N)). Qed.

Lemma multiplicity_cube (R : archiRealFieldType) N a : (0 < N)%N ->
  multiplicity (cube N) a = (\sum_(l : bits N) (Statements.lambda R N (ones l) == a))%N.
Proof. by move=> N_gt0; apply: multiplicity_rows => l; apply: cube_scales. Qed.

Lemma point_cube (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.point_cube.
Proof.
open_fact=> x x_neq0.
by rewrite !multiplicity_adjacency !big_bits0 mulr0 subr0 eqxx eq_sym (negPf x_neq0).
Qed.

(** A first bit 0 adds 1 to the eigenvalue, and a first bit 1 takes 1 away. *)
Lemma kronecker_sum (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.kronecker_sum.
Proof.
open_fact=> N x; rewrite -natrD !multiplicity_adjacency big_bitsS.
congr (_ + _)%N%:R; apply: eq_bigr => l _; rewrite ones_cons [N.+1%:R]mulrSr.
  by rewrite add0n addrAC [in RHS]eq_sym subr_eq eq_sym.
rewrite add1n [(ones l).+1%:R]mulrSr mulrDr mulr1 opprD addrACA -[in RHS]subr_eq.
by rewrite (opprD 1 1) addNKr.
Qed.

Lemma regular_graph (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.regular_graph.
Proof.
open_fact=> N x N_gt0; have N_neq0 : N%:R != 0 :> R by rewrite pnatr_eq0 -lt0n.
rewrite multiplicity_cube // multiplicity_adjacency; congr _%:R; apply: eq_bigr => l _.
by rewrite lambdaE // (can2_eq (divfK N_neq0) (mulfK N_neq0)) [x * _]mulrC.
Qed.

(** The progression meets each eigenvalue at most once, so the count says that it meets all. *)
Lemma lumping (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.lumping.
Proof.
open_fact=> N n y x N_gt0 y_gt0; rewrite -natrX -!natr_sum -mulrSr !big_mkord.
pose hits c := (\sum_(i < n.+1) (x - i%:R * y == c)%R)%N.
have hitsE c : (\sum_(i < n.+1) (c == x - i%:R * y)%R)%N = hits c.
  by apply: eq_bigr => i _; rewrite eq_sym.
have once c : (hits c <= 1)%N.
  apply: (@injective_hits _ (fun i => x - i%:R * y)) => i j /addrI /oppr_inj.
  by move/(mulIf (lt0r_neq0 y_gt0))/eqP; rewrite eqr_nat => /eqP.
under eq_bigr do rewrite multiplicity_cube //.
rewrite exchange_big -card_bits -sum1_card /=; under eq_bigr do rewrite hitsE.
move/eqP; rewrite eqr_nat (leqif_sum (fun l _ => leqif_eq (once _))) => /forallP all_hit.
congr _%:R; under eq_bigr do rewrite multiplicity_distance_chain //.
rewrite exchange_big -[RHS]card_ord -sum1_card; apply: eq_bigr => m _.
by rewrite hitsE -(ones_prefix (leq_ord m)); apply/eqP/all_hit.
Qed.

Lemma jacobi_matrix (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.jacobi_matrix.
Proof.
open_fact=> N x N_gt0.
by rewrite multiplicity_distance_chain //; apply/injective_hits/lambda_inj.
Qed.

Lemma eigenvalue_onE (R : archiRealFieldType) N k (l : bits N) :
  (0 < N)%N -> eigenvalue_on R k l = Statements.theta R N k (ones l).
Proof. by move=> N_gt0; rewrite /eigenvalue_on one_to_k_rows // Z_zeros mulr1. Qed.

Lemma spectral_mapping (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.spectral_mapping.
Proof.
open_fact=> N [|m] k k_gt0 le_kN // _ le_mN.
by rewrite eigenvalue_onE ?(leq_trans k_gt0) // ones_prefix // [m.+1%:R]mulrSr addrK.
Qed.

Lemma lovasz_formula (R : archiRealFieldType) (functions : elementary R) velocity :
  holds (paper functions velocity) Stated.lovasz_formula.
Proof.
open_fact=> N i j k k_gt0 le_kN _ _.
rewrite /pair_time one_to_k_hitting_time ?k_gt0 // -[LHS]sum_digits_from1.
by apply: eq_bigr => l _; rewrite eigenvalue_onE ?(leq_trans k_gt0) // div1r mulrC.
Qed.
