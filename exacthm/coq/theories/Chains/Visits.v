(** * Mean numbers of visits

    They obey first-step equations as hitting times do. A stationary law is
    proportional to the visits of one cycle. *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Chains.Solutions Chains.Limits.
From ExactHM Require Import Chains.Hitting Chains.Laws.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Definitions.
Variables (R : archiRealFieldType) (T : finType) (P : T -> T -> R).

(** The chance to be at [y] after [t] steps from [x], and not to have met the target yet. *)
Fixpoint surviving_at (target : pred T) t (x y : T) : R :=
  if target x then 0 else
  if t is t.+1 then \sum_z P x z * surviving_at target t z y else (x == y)%:R.

(** Its sum over [t]: the mean number of visits to [y] before the target. *)
Definition visits (target : pred T) (x y : T) : R :=
  (invmx (1%:M - stopped P target) *m \col_i (~~ target (enum_val i) && (enum_val i == y))%:R)
    (enum_rank x) ord0.

(** The same from [x] until the chain is back there. The start counts. *)
Definition cycle_visits (x y : T) : R := (x == y)%:R + \sum_z P x z * visits (pred1 x) z y.

End Definitions.

Section Visits.
Variables (R : archiRealFieldType) (T : finType) (P : T -> T -> R).
Hypothesis chain : stochastic P.
Implicit Types x y z : T.

Section Target.
Variable target : pred T.
Hypothesis reach : reaches P target.
Local Notation visits := (visits P target).

Lemma visits_first_step x y :
  visits x y = if target x then 0 else (x == y)%:R + \sum_z P x z * visits z y.
Proof.
rewrite /Visits.visits; set b := \col_i _.
have /esym/(canRL (subrK _))-> := stopped_mul P target (invmx (1%:M - stopped P target) *m b) x.
rewrite (mulKVmx (stopped_unit chain reach)) [b _ _]mxE enum_rankK.
by case: ifP; rewrite ?addr0.
Qed.

(** After [n] steps, only a walk that has not stopped has visits to come. *)
Theorem visits_mean x y :
  tends_to (fun n => \sum_(t < n) surviving_at P target t x y) (visits x y).
Proof.
pose most := \sum_z `|visits z y|.
have := hitting_time_mean chain reach x.
move/(@terms_tend_to0 _ (fun t => survival P target t x))/(tends_toZ most).
rewrite mulr0; apply: tends_to_squeeze => n; elim: n x => [|n IH] x.
  rewrite big_ord0 sub0r normrN /=; case: ifP => tx.
    by rewrite visits_first_step tx normr0 mulr0.
  by rewrite mulr1 /most (bigD1 x) //= lerDl sumr_ge0.
rewrite big_ord_recl visits_first_step /=; case: ifP => _.
  by rewrite big1 // addr0 subrr normr0 mulr0.
rewrite opprD addrACA subrr add0r exchange_big -sumrB mulr_sumr /=.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => z _.
rewrite -mulr_sumr -mulrBr normrM (ger0_norm (step_ge0 chain _ _)) mulrCA.
by rewrite ler_wpM2l ?(step_ge0 chain) ?IH.
Qed.

End Target.

(** Average the first-step equations under [p]: the visits cancel, but for those from the root. *)
Theorem cycle_formula p root y :
  stationary P p -> reaches P (pred1 root) -> p y = p root * cycle_visits P root y.
Proof.
move=> [_ fixed] reach; pose v x := visits P (pred1 root) x y.
have : \sum_x p x * ((x == y)%:R + \sum_z P x z * v z) = p y + \sum_x p x * v x.
  under eq_bigr do rewrite mulrDr; rewrite big_split sum_pointr -sum_mulA /=.
  by under eq_bigr do rewrite fixed.
rewrite (bigD1 root) //= => /(canRL (addrK _))->; apply/esym/(canLR (addrK _)); congr (_ + _).
rewrite [RHS]big_mkcond; apply: eq_bigr => x _; rewrite {1}/v visits_first_step //=.
by case: (x == root); rewrite ?mulr0.
Qed.

End Visits.
