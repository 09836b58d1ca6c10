(** * A rule that treats all sites alike lumps to its chain of distances

    A symmetry permutes the sites, and the letters at each site. Two strings at one distance from the
    goal are exchanged by a symmetry that fixes the goal. So if no symmetry changes the chances of a
    mutation, and selection looks only at distances, then the distance is a Markov chain. *)

From mathcomp Require Import all_ssreflect all_algebra fingroup perm.
From ExactHM Require Import Compatibility Definitions Chains.Laws Chains.Lumping Walks.Strings.
From ExactHM Require Import Walks.Basic Certificates.StringLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import GRing.Theory.

Section Symmetry.
Variables (R : archiRealFieldType) (A : finType) (N : nat).
Local Notation string := (N.-tuple A).
Implicit Types (x y goal : string) (s : 'S_N) (rename : 'I_N -> {perm A}).

Definition moved_by s rename x : string := [tuple rename i (tnth x (s i)) | i < N].

Definition treats_alike (mutant : string -> string -> R) :=
  forall s rename x y, mutant (moved_by s rename x) (moved_by s rename y) = mutant x y.

Lemma distance_moved s rename x y : distance (moved_by s rename x) (moved_by s rename y) = distance x y.
Proof.
rewrite !distance_tnth [RHS](reindex_inj (@perm_inj _ s)); apply: eq_bigr => i _.
by rewrite !tnth_mktuple (inj_eq perm_inj).
Qed.

Lemma moved_eq s rename x y : (moved_by s rename x == moved_by s rename y) = (x == y).
Proof. by rewrite -!distance_eq0 distance_moved. Qed.

Lemma two_letters (a b c d : A) : (a != b) = (c != d) -> exists f : {perm A}, f a = c /\ f b = d.
Proof.
move=> /negb_inj same; exists (tperm a c * tperm (tperm a c b) d)%g; rewrite !permM !tpermL; split=> //.
have [ab | differ] := eqVneq a b; first by move: same; rewrite ab eqxx !tpermL => /esym/eqP.
rewrite tpermD //; last by rewrite eq_sym -same.
by rewrite -{2}(tpermL a c) (inj_eq perm_inj) eq_sym.
Qed.

Lemma some_symmetry goal x y : distance x goal = distance y goal ->
  exists s rename, moved_by s rename x = y /\ moved_by s rename goal = goal.
Proof.
pose errors z := [tuple tnth z i != tnth goal i | i < N]; move=> same.
have counted z : count id (errors z) = distance z goal.
  by rewrite distance_tnth -sum1_count big_map big_enum_cond big_mkcond; apply: eq_bigr => i _ /=;
    case: eqP.
have /tuple_permP[s /val_inj sorted] : perm_eq (errors y) (errors x).
  have others z : count_mem false (errors z) = N - distance z goal.
    rewrite -counted -[X in X - _](size_tuple (errors z)) -(count_predC id) addKn.
    by apply: eq_count => -[].
  by apply/allP => -[] _; apply/eqP; rewrite ?others ?(eq_count eqb_id) ?counted same.
have /fin_all_exists[rename renames] i : exists f : {perm A},
    f (tnth x (s i)) = tnth y i /\ f (tnth goal (s i)) = tnth goal i.
  by apply: two_letters; move/(congr1 (fun t => tnth t i)): sorted; rewrite !tnth_mktuple.
by exists s, rename; split; apply: eq_from_tnth => i; rewrite tnth_mktuple; case: (renames i).
Qed.

Local Open Scope ring_scope.

Definition level goal x : 'I_N.+1 := inord (distance x goal).

(** The chance of a step from one distance to another, read off any string at the first. *)
Definition chain_of_distances goal (P : string -> string -> R) (d e : 'I_N.+1) : R :=
  if [pick x | level goal x == d] is Some x then \sum_(y | level goal y == e) P x y else (d == e)%:R.

(** [kept d e] is the chance that a mutant at distance [e] replaces a string at distance [d]. *)
Theorem lumps_to_distances goal mutant (kept : nat -> nat -> R) : treats_alike mutant ->
  let P := selected mutant (fun x y => kept (distance x goal) (distance y goal)) in
  lumps P (chain_of_distances goal P) (level goal).
Proof.
move=> alike P x e; rewrite /chain_of_distances; case: pickP => [z | /(_ x)/eqP //].
move/eqP/(congr1 val); rewrite /= !inordK ?ltnS ?distance_le //
  => /some_symmetry[s [rename [<- fixed]]].
have one_to_one : injective (moved_by s rename) by move=> a b /eqP; rewrite moved_eq => /eqP.
have same y : distance (moved_by s rename y) goal = distance y goal by rewrite -{1}fixed distance_moved.
rewrite (reindex_inj one_to_one); apply: eq_big => [y | y _]; first by rewrite /level same.
rewrite /P /selected (reindex_inj one_to_one) alike moved_eq !same.
by under eq_bigr do rewrite alike same.
Qed.

Theorem one_site_alike p : (0 < N)%N -> (1 < #|A|)%N -> treats_alike (one_site p).
Proof. by move=> some several s rename x y; rewrite /one_site !basicE // distance_moved moved_eq. Qed.

Theorem each_site_alike p : treats_alike (each_site p).
Proof.
move=> s rename x y; rewrite /each_site [RHS](reindex_inj (@perm_inj _ s)); apply: eq_bigr => i _.
by rewrite !tnth_mktuple (inj_eq perm_inj).
Qed.

Corollary string_walk_lumps quantity W constants goal : (0 < N)%N -> (1 < #|A|)%N ->
  let P := string_step quantity W constants goal in lumps P (chain_of_distances goal P) (level goal).
Proof.
move=> some several; apply: (lumps_to_distances goal (fun d e => keeps quantity W constants d%:R e%:R)).
by rewrite /mutant; case: mutating; [apply: one_site_alike | apply: each_site_alike].
Qed.

End Symmetry.
