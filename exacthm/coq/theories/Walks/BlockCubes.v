(** * The components of the block walk are cubes

    A choice of blocks to switch is a string with one bit for each place where a
    block fits. Different choices give different strings. *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Chains.Hitting Walks.Strings Walks.Cube.
From ExactHM Require Import Walks.SwitchParities.
From ExactHM Require Statements.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Section Cubes.
Variables (R : archiRealFieldType) (N k : nat).
Hypothesis k_gt0 : 0 < k.
Local Notation places := (N - (k - 1)).
Local Notation P := (@block R N k).
Implicit Types (x y z : bits N) (u v : bits places).

Lemma block_stepP x y : reflect (exists2 i, i + k <= N & y = flipped k i x) (P x y != 0%R).
Proof.
rewrite uniformly_neq0 /flips size_tuple.
apply: (iffP mapP) => [[i]|[i i_fits ->]]; last by exists i; rewrite // mem_iota; lia.
by rewrite mem_iota => i_fits y_eq; exists i; [lia | apply: val_inj].
Qed.

Lemma block_leads_toC : symmetric (leads_to P).
Proof. by apply: sym_connect_sym => x y; rewrite block_sym. Qed.

Definition corner z u := Statements.corner N k z u.

Lemma nth_corner z u j : j < N -> nth false (corner z u) j =
  nth false z j (+) odd (\sum_(i < places) (nth false u i && (i <= j < i + k))).
Proof. by move=> lt_jN; rewrite nth_word // size_tuple. Qed.

Lemma corner0 z : corner z (word places xpred0) = z.
Proof.
apply: (@eq_from_sites _ false) => j lt_jN.
by rewrite nth_corner // big1 ?addbF // => i _; rewrite nth_word.
Qed.

Lemma corner_flipped z u (i : 'I_places) : corner z (flipped 1 i u) = flipped k i (corner z u).
Proof.
apply: (@eq_from_sites _ false) => j lt_jN; rewrite nth_flipped // !nth_corner //.
rewrite (bigD1 i) // [in RHS](bigD1 i) // nth_flipped1 // eqxx.
under eq_bigr => l /andP[_ other] do rewrite nth_flipped1 // [_ == _](negbTE other) addbF.
by rewrite !oddD !oddb; case: (nth false z j); case: (nth false u i); case: (_ <= _ < _); case: odd.
Qed.

(** Site [j] is in the block that starts there, and otherwise only in earlier ones. *)
Lemma corner_inj z : injective (corner z).
Proof.
move=> u v same; apply: (@eq_from_sites _ false); elim/ltn_ind=> j IH fits.
have /(congr1 (fun x : bits N => nth false x j)) := same; rewrite !nth_corner; try lia.
move/addbI; rewrite (bigD1 (Ordinal fits)) // [in RHS](bigD1 (Ordinal fits)) //.
rewrite (eq_bigr (fun i : 'I_places => nth false v i && (i <= j < i + k) : nat)).
  by rewrite /= !oddD => /addIb; lia.
move=> i /andP[_]; rewrite -val_eqE /=.
by case: (ltngtP i j) => [/IH->||]; rewrite ?andbF.
Qed.

Lemma block_corner z u v : P (corner z u) (corner z v) = cube places u v.
Proof.
by rewrite blockE cubeE; under eq_bigr do rewrite -corner_flipped (inj_eq (@corner_inj z)).
Qed.

Lemma block_component z : [set y | leads_to P z y] = [set corner z u | u : bits places].
Proof.
apply/setP => y; rewrite inE; apply/idP/imsetP => [|[u _ ->]].
  move/(leads_to_invariant (A := fun y => exists2 u, u \in {: bits places} & y = corner z u)).
  apply=> [x _ /block_stepP[i fits ->] [u _ ->]|]; last by exists (word _ xpred0); rewrite ?corner0.
  have place : i < places by lia.
  by exists (flipped 1 (Ordinal place) u); rewrite ?corner_flipped.
move: (cube_leads_to R (word places xpred0) u).
move/(leads_to_invariant (A := fun u => leads_to P z (corner z u))).
apply=> [v w step to_v|]; last by rewrite corner0 leads_to_refl.
by rewrite (leads_to_trans to_v) // leads_to_step // block_corner.
Qed.

Lemma card_block_component z : #|[set y | leads_to P z y]| = (2 ^ places)%N.
Proof. by rewrite block_component (card_imset _ (@corner_inj z)) card_bits. Qed.

End Cubes.
