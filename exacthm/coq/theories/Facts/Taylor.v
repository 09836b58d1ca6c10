(** * The sign of the remainder in the Taylor series of exp

    In the standard library's terms. The derivative of each remainder is the one
    before, so the mean value theorem gives Lagrange's form, by induction. *)

From Coq Require Import Lra Reals.

Local Open Scope R_scope.

(** What is left of [exp x] after the first [n] terms. *)
Fixpoint remainder n x :=
  match n with O => exp x | S m => remainder m x - x ^ m * / INR (fact m) end.

Lemma remainder_at_0 n : remainder (S n) 0 = 0.
Proof.
induction n as [|n IH]; [simpl; rewrite exp_0; lra |].
change (remainder (S n) 0 - 0 * 0 ^ n * / INR (fact (S n)) = 0); lra.
Qed.

Lemma remainder_derivative n x : derivable_pt_lim (remainder (S n)) x (remainder n x).
Proof.
induction n as [|n IH].
- replace (remainder 0 x) with (exp x - 0) by (simpl; lra).
  apply (derivable_pt_lim_minus exp (fun _ => 1 * / 1)).
  + apply derivable_pt_lim_exp.
  + apply derivable_pt_lim_const.
- apply (derivable_pt_lim_minus (remainder (S n)) (fun y => y ^ S n * / INR (fact (S n)))); [exact IH |].
  replace (x ^ n * / INR (fact n)) with (INR (S n) * x ^ n * / INR (fact (S n)) + x ^ S n * 0).
  + apply (derivable_pt_lim_mult (fun y => y ^ S n) (fun _ => / INR (fact (S n)))).
    * apply (derivable_pt_lim_pow x (S n)).
    * apply derivable_pt_lim_const.
  + rewrite fact_simpl, mult_INR; field.
    split; [apply INR_fact_neq_0 | apply not_0_INR; discriminate].
Qed.

Lemma mean_value n x : exists2 t, 0 < t & remainder (S n) x = x * remainder n (t * x).
Proof.
pose proof (remainder_at_0 n) as origin.
pose proof (fun a b less => MVT_cor2 _ _ a b less (fun c _ => remainder_derivative n c)) as between.
destruct (Rtotal_order x 0) as [negative | [-> | positive]].
- destruct (between _ _ negative) as [c [slope inside]].
  exists (- c / - x); [apply Rdiv_lt_0_compat; lra |].
  replace (- c / - x * x) with c by (field; lra); lra.
- exists 1; lra.
- destruct (between _ _ positive) as [c [slope inside]].
  exists (c / x); [apply Rdiv_lt_0_compat; lra |].
  replace (c / x * x) with c by (field; lra); lra.
Qed.

Lemma remainder_sign n : forall x, exists2 c, 0 < c & remainder n x = c * x ^ n.
Proof.
induction n as [|n IH]; intro x; [exists (exp x); [apply exp_pos | simpl; lra] |].
destruct (mean_value n x) as [t t_pos ->]; destruct (IH (t * x)) as [c c_pos ->].
exists (c * t ^ n); [apply Rmult_lt_0_compat; [| apply pow_lt]; assumption |].
rewrite Rpow_mult_distr; simpl; ring.
Qed.
