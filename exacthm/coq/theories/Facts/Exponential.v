(** * The facts about exp, log and sqrt

    They hold of the standard library's [exp], [ln] and [sqrt], on its real
    numbers. They rest on the axioms that Reals.v lists. *)

From Coq Require Exp_prop R_sqrt Rpower Rtrigo_def.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Certificates.Language Certificates.Integers.
From ExactHM Require Import Certificates.Quantities Facts.Naturals Facts.Reals.
From ExactHM Require Facts.Stated Facts.Taylor.

Import Order.TTheory GRing.Theory Num.Theory.
Import Facts.Reals. (* Its real_ltP and real_leP, not MathComp's. *)
Local Open Scope ring_scope.

Definition exp : reals -> reals := Rtrigo_def.exp.
Definition log : reals -> reals := Rpower.ln.
Definition sqrt : reals -> reals := R_sqrt.sqrt.

Lemma exp_gt0 x : 0 < exp x.
Proof. exact/real_ltP/Exp_prop.exp_pos. Qed.

Lemma exp0 : exp 0 = 1.
Proof. exact: Rtrigo_def.exp_0. Qed.

Lemma logK x : 0 < x -> exp (log x) = x.
Proof. by move/real_ltP; apply: Rpower.exp_ln. Qed.

Lemma sg_exp x : Num.sg (exp x - 1) = Num.sg x.
Proof.
have rises a b : a < b -> exp a < exp b by move/real_ltP/Rpower.exp_increasing/real_ltP.
case: (sgrP x) => [-> | /rises | /rises]; rewrite exp0 ?subrr ?sgr0 //.
- by rewrite -subr_gt0; apply: gtr0_sg.
- by rewrite -subr_lt0; apply: ltr0_sg.
Qed.

Lemma sg_log x : 0 < 1 + x -> Num.sg (log (1 + x)) = Num.sg x.
Proof. by move=> positive; rewrite -sg_exp logK // addrC addKr. Qed.

Lemma sg_sqrt x : 0 <= x -> Num.sg (sqrt x) = Num.sg x.
Proof.
rewrite le0r => /predU1P[-> | positive]; first by congr Num.sg; apply: R_sqrt.sqrt_0.
by rewrite !gtr0_sg //; apply/real_ltP/R_sqrt.sqrt_lt_R0/real_ltP.
Qed.

Definition real_functions : elementary reals :=
  @Elementary reals exp log sqrt exp_gt0 sg_exp sg_log sg_sqrt.

Lemma logM x y : 0 < x -> 0 < y -> log (x * y) = log x + log y.
Proof. by move=> /real_ltP x_gt0 /real_ltP; apply: Rpower.ln_mult. Qed.

Lemma logXn x n : 0 < x -> log (x ^+ n) = log x *+ n.
Proof.
move=> x_gt0; elim: n => [|n IH]; first exact: Rpower.ln_1.
by rewrite exprS logM ?exprn_gt0 // IH mulrS.
Qed.

Lemma logXz x (n : int) : 0 < x -> log (x ^ n) = n%:~R * log x.
Proof.
move=> x_gt0; rewrite mulrzl; case: n => n; first exact: logXn.
rewrite -[RHS]/(- (log x *+ n.+1)) -logXn //.
exact/Rpower.ln_Rinv/real_ltP/(exprn_gt0 n.+1 x_gt0).
Qed.

Lemma sum_last (R : archiRealFieldType) (f : nat -> R) n :
  \sum_(0 <= k < n.+1) f k = \sum_(0 <= k < n) f k + f n.
Proof. exact: big_nat_recr. Qed.

Lemma taylor x n : exists2 c, 0 < c & exp x - \sum_(0 <= k < n) x ^+ k * k`!%:R^-1 = c * x ^+ n.
Proof.
have powE m : Rpow_def.pow x m = x ^+ m by elim: m => //= m ->; rewrite exprS.
have factE m : Factorial.fact m = m`! by elim: m => // m IH; rewrite factS -IH.
have [c /real_ltP c_gt0 sign] := Taylor.remainder_sign n x; exists c => //.
rewrite -powE -[RHS]sign; elim: n {sign} => [|n IH]; first by rewrite big_geq // subr0.
by rewrite sum_last opprD addrA IH /= powE factE -real_natE.
Qed.

(** ** The facts *)

Lemma exp_sum (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.exp_sum.
Proof. by open_fact=> x y; split; [apply: Exp_prop.exp_plus | apply: Rtrigo_def.exp_0]. Qed.

Lemma exp_tangent (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.exp_tangent.
Proof.
open_fact=> x; split.
- exact/real_leP/Rpower.exp_ineq1_le.
- exact/real_ltP/Exp_prop.exp_pos.
Qed.

Lemma exp_convex (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.exp_convex.
Proof. by open_fact=> x /eqP x_neq0; apply/real_ltP/Rpower.exp_ineq1. Qed.

Lemma exp_log (velocity : reals -> reals) : holds (paper real_functions velocity) Stated.exp_log.
Proof. by move=> p _; split=> // x_gt0; do !split=> //; apply: logK. Qed.

Lemma log_exp (velocity : reals -> reals) : holds (paper real_functions velocity) Stated.log_exp.
Proof. by move=> p _; do !split; [apply: exp_gt0 | apply: Rpower.ln_exp]. Qed.

Lemma log_product (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.log_product.
Proof.
move=> p _; split=> // x_gt0; split=> // y_gt0.
by do !split=> //; [apply: mulr_gt0 | apply: logM].
Qed.

Lemma log_power (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.log_power.
Proof.
move=> p [[n n_eq] _]; split=> // x_gt0; do !split=> //.
- by exists n.
- by right; apply: lt0r_neq0.
- exact: exprz_gt0.
- by rewrite /true_at /= n_eq power_int; apply: logXz.
Qed.

Lemma sqrt_square (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.sqrt_square.
Proof.
move=> p _; split=> // x_ge0; do !split=> //.
- exact: integer_int.
- by left; rewrite /= ler0z.
- by rewrite /true_at /= power_int; apply/R_sqrt.sqrt_sqrt/real_leP.
Qed.

Lemma exp_taylor_below (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.exp_taylor_below.
Proof.
open_fact=> n x sign; under eq_bigr do rewrite invfact_nat.
by rewrite -subr_ge0; have [c c_gt0 ->] := taylor x n.+1; rewrite pmulr_rge0.
Qed.

Lemma exp_taylor_above (velocity : reals -> reals) :
  holds (paper real_functions velocity) Stated.exp_taylor_above.
Proof.
open_fact=> n x sign; under eq_bigr do rewrite invfact_nat.
by rewrite -subr_le0; have [c c_gt0 ->] := taylor x n.+1; rewrite pmulr_rle0.
Qed.
