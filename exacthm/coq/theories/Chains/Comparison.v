(** * The first-step equations have a solution, and the inequalities bound it

    The field need not be complete, so the solution is not found as a limit. The equations are
    finitely many, and have at most one solution. So they have one. *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions Chains.Limits Chains.Descent.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Comparison.
Variables (R : archiRealFieldType) (T : eqType) (node moving : pred T).
Variables (steps : T -> seq (R * T)) (rank : T -> seq R) (nodes : seq T).
Hypothesis walk : descends node moving steps rank nodes.
Implicit Types f h : T -> R.

Local Notation average := (average moving steps).

(** The mean fall of [f] in one step; where the walk has stopped, all of [f]. *)
Definition drift f x := f x - average f x.

Lemma average_le f h x : node x -> (forall y, node y -> f y <= h y) -> average f x <= average h x.
Proof.
move=> nx fh; rewrite /Descent.average; case: ifP => // mx; rewrite !big_seq.
apply: ler_sum => m m_in; have [_ /fh le] := stays walk nx mx m_in.
by rewrite ler_wpM2l // (share_ge0 walk).
Qed.

Theorem drift_le f h :
  (forall x, node x -> drift f x <= drift h x) -> forall x, node x -> f x <= h x.
Proof.
move=> less x nx; pose u n := iter n average (fun y => f y - h y).
have below n y : node y -> f y - h y <= u n y.
  elim: n y => // n IH y ny; apply: le_trans (average_le ny IH).
  by rewrite averageB lerBlDr addrAC -addrA -lerBlDl less.
have vanishes : tends_to (u^~ x) 0.
  apply: (fades walk) nx => y _; apply: eq_tends_to (tends_to_const 0) => n.
  by rewrite /= subrr.
rewrite leNgt -subr_gt0; apply/negP => /vanishes[n /(_ n (leqnn n))].
by rewrite subr0 ltNge (le_trans (below n x nx) (ler_norm _)).
Qed.

Lemma drift_sum n (c : 'I_n -> R) (F : 'I_n -> T -> R) x :
  drift (fun y => \sum_i c i * F i y) x = \sum_i c i * drift (F i) x.
Proof.
rewrite /drift (eq_bigr _ (fun i _ => mulrBr _ _ _)) sumrB /Descent.average; congr (_ - _).
case: ifP => _; last by rewrite -mulr_suml mulr0.
rewrite (eq_bigr _ (fun m _ => mulr_sumr _ _ _ _)) exchange_big; apply: eq_bigr => i _.
by rewrite mulr_sumr; apply: eq_bigr => m _; rewrite mulrCA.
Qed.

Theorem drift_onto (b : T -> R) : exists f, forall x, node x -> drift f x = b x.
Proof.
pose s := undup (filter node nodes); pose item := tnth (in_tuple s).
have is_node i : node (item i).
  by have := mem_tnth i (in_tuple s); rewrite -[_ \in _]/(item i \in s) mem_undup mem_filter => /andP[].
have is_item x : node x -> exists i, x = item i.
  move=> nx; apply/tnthP; rewrite -[_ \in _]/(x \in s) mem_undup mem_filter nx.
  exact: (listed walk).
have distinct i j : (item i == item j) = (i == j).
  by rewrite /item !(tnth_nth (item i)) nth_uniq ?undup_uniq.
pose basis i y : R := (y == item i)%:R.
pose spread (v : 'rV[R]_(size s)) y := \sum_i v 0 i * basis i y.
pose M := \matrix_(i, j) drift (basis i) (item j).
have drifts v j : drift (spread v) (item j) = (v *m M) 0 j.
  by rewrite drift_sum mxE; apply: eq_bigr => i _; rewrite mxE.
have entry v j : spread v (item j) = v 0 j.
  rewrite /spread (bigD1 j) //= /basis eqxx mulr1 big1 ?addr0 // => i.
  by rewrite distinct eq_sym => /negbTE ->; rewrite mulr0.
have ordered (v w : 'rV_(size s)) j : v *m M = w *m M -> v 0 j <= w 0 j :> R.
  by move=> same; rewrite -!entry; apply: drift_le => // x /is_item[i ->]; rewrite !drifts same.
have invertible : M \in unitmx.
  rewrite unitmxE unitfE; apply/det0P => -[v /eqP nonzero]; rewrite -(mul0mx _ M) => same.
  by apply/nonzero/rowP => j; apply: le_anti; rewrite !ordered.
exists (spread (\row_j b (item j) *m invmx M)) => x /is_item[j ->].
by rewrite drifts mulmxKV // mxE.
Qed.

End Comparison.
