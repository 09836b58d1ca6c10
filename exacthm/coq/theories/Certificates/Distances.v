(** * What the rules about strings share: lemmas about the constants, and about each distance

    The claims are those of checker/strings/distances.py, term for term. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
From ExactHM Require Import Compatibility Definitions Certificates.Language Certificates.Integers.
From ExactHM Require Import Certificates.ProgramLanguage Certificates.Substitution Certificates.Pieces.
From ExactHM Require Import Certificates.States Certificates.Leaves Certificates.StringLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Lemma every_at (T : Type) (Q : T -> Prop) items place x :
  every Q items -> ohead (drop place items) = Some x -> Q x.
Proof. by elim: items place => // y items IH [[? _] [<-] // | place [_ /IH]]; apply. Qed.

Definition avoids (names : seq string) (t : term) := ~~ has (mem names) (free t).
Definition sides_avoid names := all (fun r => avoids names (lhs r) && avoids names (rhs r)).
Definition sum_avoids names :=
  all (fun f : guarded term => all (sides_avoid names) (guard f) && avoids names (body f)).

Section Claims.
Variables (W : string_walk) (integers : seq string) (c : program_case).
Local Open Scope claim_scope.

Definition within (d : term) := [:: 0 <= d; d <= sites W].
Definition chances := rate W :: if ratio W is Some r then [:: r] else [::].

Definition about_constants := lemma_about integers (provided c)
  ([:: sites W >= 1; letters W >= 2] ++ flatten [seq [:: 0 <= t; t <= 1] | t <- chances]
   ++ within (odflt 0 (starts_at W))) [::].

(** Each of the names stands for any distance. *)
Definition for_each L (names : seq string) (claims_of : L -> seq relation) t :=
  by_cases (lemma_about (integers ++ names) (provided c)) claims_of t
           (flatten [seq within (Var name) | name <- names]).

(** A function of the distance, at [d]: what bears out the verdicts, and its value. *)
Definition claims_at d terms verdicts :=
  map (instance (putting Var (distance_name W) d)) (reward_claims terms verdicts).
Definition term_at d terms verdicts :=
  substitute (putting Var (distance_name W) d) (reward terms verdicts).

(** The constants' terms do not name the distance, and the statement has none of the [others]. *)
Definition is_apart (others : seq string) :=
  let names := distance_name W :: others in
  [&& walk_well_formed W integers && uniq (names ++ integers),
      all (avoids names) [:: sites W, letters W & chances], sides_avoid names (provided c),
      [&& all (sides_avoid others) (arrives_at W), all (sides_avoid others) (fails_at W)
        & sum_avoids others (fitness W)]
    & match mutating W, letters W with OneSite, _ | _, Num (Zpos 2) => true | _, _ => false end].

End Claims.

Local Open Scope ring_scope.

Section Reading.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (W : string_walk) (integers : seq string) (c : program_case).

Local Notation value := (value quantity).
Local Notation is_true_at := (is_true_at quantity).
Local Notation sure := (sure quantity).
Local Notation met := (met quantity).
Local Notation here := (distance_name W).

Definition alike (names : seq string) (q p : point R) :=
  forall name, name \notin names -> q name = p name.

Lemma alike_value names q p t : alike names q p -> avoids names t -> value q t = value p t.
Proof. by move=> same /hasPn off; apply: eq_value => name /off/same. Qed.

Lemma alike_all names q p rs :
  alike names q p -> sides_avoid names rs -> all (is_true_at q) rs = all (is_true_at p) rs.
Proof.
move=> same; elim: rs => //= r rs IH /andP[/andP[left right] /IH ->].
by rewrite /ProgramLanguage.is_true_at !(alike_value same).
Qed.

Lemma alike_has names q p (cond : condition) : alike names q p -> all (sides_avoid names) cond ->
  has (all (is_true_at q)) cond = has (all (is_true_at p)) cond.
Proof. by move=> same; elim: cond => //= rs cond IH /andP[/(alike_all same) -> /IH ->]. Qed.

Lemma alike_update names q p name x :
  name \in names -> alike names q p -> alike names (update q name x) p.
Proof.
by move=> named same other off; rewrite /update; case: String.eqb_spec off => [-> /negP | _ /same].
Qed.

Lemma update_at (q : point R) name x : update q name x name = x.
Proof. by rewrite /update String.eqb_refl. Qed.

Lemma update_off (q : point R) name x other : other != name -> update q name x other = q other.
Proof. by rewrite /update -[String.eqb _ _]/(other == name) => /negbTE ->. Qed.

Variables (others : seq string) (p : point R).

Definition near q := alike (here :: others) q p.

Lemma near_at q d : near q -> alike others (update q here d) (update p here d).
Proof.
move=> same name off; have [-> | differ] := eqVneq name here; first by rewrite !update_at.
by rewrite !update_off // same // inE negb_or differ.
Qed.

Lemma near_met q cond d : near q -> all (sides_avoid others) cond ->
  is_met quantity W q cond d = is_met quantity W p cond d.
Proof. by move/(near_at d)/alike_has; apply. Qed.

Lemma near_sum q terms d : near q -> sum_avoids others terms ->
  sum_at quantity W q terms d = sum_at quantity W p terms d.
Proof.
move/(near_at d) => same; rewrite /sum_at /earned /enabled !big_map !big_filter.
elim: terms => [|f terms IH /andP[/andP[guarded valued] /IH{}IH]]; first by rewrite !big_nil.
by rewrite !big_cons IH /meets (alike_has same guarded) (alike_value same valued).
Qed.

Lemma value_at q d terms verdicts : near q -> sum_avoids others terms ->
  every (sure q) (claims_at W d terms verdicts) ->
  value q (term_at W d terms verdicts) = sum_at quantity W p terms (value q d).
Proof.
have moved t : value q (substitute (putting Var here d) t) = value (update q here (value q d)) t.
  by apply: value_substitute => name _; rewrite /putting /update; case: ifP.
move=> nq free /(instance_true moved); rewrite all_cat -(near_sum _ nq free) => /andP[+ _].
move/(@chosen_true _ _ (on_distance W [::]) q [:: value q d]) => same.
by rewrite moved sum_value same.
Qed.

Lemma decided_at q cond v :
  near q -> all (sides_avoid others) cond -> every (sure q) (decided cond v) ->
  is_met quantity W p cond (q here) = if v is Holds _ then true else false.
Proof.
move=> nq free /sure_all borne; rewrite -(near_met _ nq free); apply: decided_true.
apply: etrans borne; apply: eq_all => r; rewrite /ProgramLanguage.is_true_at.
suff same t : value (update q here (q here)) t = value q t by rewrite !same.
by apply: eq_value => name _; rewrite /update; case: String.eqb_spec => // ->.
Qed.

Hypothesis apart : is_apart W integers c others.
Hypothesis whole : every (fun name => integer (p name)) integers.
Hypothesis admitted : all (is_true_at p) (provided c).

Lemma near_whole q : near q -> every (fun name => integer (q name)) integers.
Proof.
move=> nq; apply/every_in => name named; rewrite nq; first by move/every_in: whole; apply.
by case/andP: apart => /andP[_]; rewrite cat_uniq => /and3P[_ /hasPn/(_ _ named)].
Qed.

Lemma near_admitted q : near q -> all (is_true_at q) (provided c).
Proof. by move=> nq; case/and4P: apart => _ _ /(alike_all nq) ->. Qed.

Lemma near_constants q : near q ->
  [/\ value q (sites W) = value p (sites W), value q (letters W) = value p (letters W),
      value q (rate W) = value p (rate W)
    & if ratio W is Some r then value q r = value p r else True].
Proof.
move=> nq; case/and3P: apart => _ /and4P[? ? ? rest] _; split; try exact: (alike_value nq).
by case: ratio rest => // r /andP[/(alike_value nq)].
Qed.

Lemma free_ends : [/\ all (sides_avoid others) (arrives_at W), all (sides_avoid others) (fails_at W)
  & sum_avoids others (fitness W)].
Proof. by case/and5P: apart => _ _ _ /and3P. Qed.

Definition is_distance (d : R) := exists2 n : nat, d = n%:R & d <= value p (sites W).

Lemma at_each L q names (claims_of : L -> _) t : near q ->
  every (fun name => is_distance (q name)) names ->
  every met (for_each W integers c names claims_of t) -> exists l, every (sure q) (claims_of l).
Proof.
move=> nq inside /(@reaches_leaf _ _ _ q)[claims tests||l _]; last by exists l.
  apply: use_lemma (near_admitted nq); apply/every_cat; split; first exact: near_whole.
  by apply/every_in => name; move/every_in: inside => /[apply] -[n -> _]; apply: integer_nat.
elim: names inside => //= name names IH [[n is_n small] /IH ->].
rewrite /ProgramLanguage.is_true_at /=; have [-> _ _ _] := near_constants nq.
by rewrite small is_n ler0n.
Qed.

Lemma walk_exists : met (about_constants W integers c) -> is_walk quantity W p.
Proof.
case/(use_lemma whole admitted)/(_ isT)/every_cat => -[[_ some] [[_ several] _]].
case/every_cat=> /every_flatten/every_map each [[_ above] [[_ below] _]].
case/and5P: apart => /andP[/and3P[formed Zletters _] _] _ _ _ two.
have /and3P[_ /andP[/and4P[_ Zsites Zstart _] _] _] := formed.
have counts t : is_whole integers t -> 0 <= value p t -> exists n, value p t = n%:R.
  by move/(whole_value quantity whole)/integer_ge0.
have [N sized] := counts _ Zsites (le_trans ler01 some).
have [L lettered] := counts _ Zletters (le_trans (ler0n _ 2) several).
have [d started] := counts _ Zstart above.
exists N, L, d; split.
- by rewrite -(ler_nat R) -sized.
- split=> //; case: mutating two => [_|]; first by rewrite -(ler_nat R) -lettered.
  by rewrite -(eqr_nat R) -lettered; case: letters => // -[] // -[] // -[].
- by rewrite -(ler_nat R) -sized -started.
move: each; rewrite -/(chances W);
  elim: (chances W) => //= t rest IH [[[[_ sense] ge0] [[_ le1] _]] /IH].
by do 2!split=> //; apply/andP.
Qed.

End Reading.

Section Rule.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).

(** The lemma about the constants shows that the conditions are defined. *)
Lemma by_constants W integers c : met quantity (about_constants W integers c) ->
  (forall p, every (fun name => integer (p name)) integers ->
    all (is_true_at quantity p) (provided c) ->
     every (string_formula_holds quantity W p) (formulas c)) ->
  string_case_holds quantity W integers c.
Proof.
move=> + each p whole => /(_ p whole); rewrite [conditions _]cats0 => /under_intro.
by apply; apply: each.
Qed.

Lemma walk_sizes W p N L : is_walk quantity W p ->
  value quantity p (sites W) = N%:R -> value quantity p (letters W) = L%:R ->
  [/\ (0 < N)%N, (1 < L)%N, mutating W = EachSite -> L = 2%N & 0 <= value quantity p (rate W) <= 1].
Proof.
case=> n [l [_ [[-> some] [-> several] _ [[_ chance] _]]]] /eqP + /eqP;
  rewrite !eqr_nat => /eqP <- /eqP <-.
by case: mutating several => [|/eqP ->].
Qed.

End Rule.
