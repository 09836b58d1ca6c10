(** * The rule lumping, for a walk that never stops

    The lemmas are those of StringLumping.v. By them a step on the strings moves the distance as the
    given chain moves, so a law on the strings gives the distance one of that chain. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ ring.
From ExactHM Require Import Compatibility Definitions Chains.Laws Chains.Stationary Walks.Strings.
From ExactHM Require Import Walks.Basic Walks.Mutations Certificates.Language Certificates.Integers.
From ExactHM Require Import Certificates.ProgramLanguage Certificates.ChainLanguage.
From ExactHM Require Import Certificates.Pieces Certificates.States Certificates.Leaves.
From ExactHM Require Import Certificates.ChainRule Certificates.StringLanguage Certificates.Arrival.
From ExactHM Require Import Certificates.Distances Certificates.StringLumping.
From ExactHM Require Import Certificates.StringMeasures Certificates.StringChainLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

(** The walk and the case, as the lemmas see them. They say nothing of a uniform start. *)
Definition started (W : string_walk) := StringWalk (sites W) (letters W) (mutating W) (rate W)
  (distance_name W) (fitness W) (ratio W) [::] [::] (Some (odflt 0%claim (starts_at W))).
Definition without_claims (c : chain_case) := Case [::] (supposed c).

(** In a uniform string each site is wrong with this chance. *)
Definition first_draws (W : string_chain) : option term :=
  if step_count W && ~~ starts_at W then Some (1 - 1 / letters W)%claim else None.

Definition is_lifted (f : finding) := if found f is (LongRun | After) then true else false.

Local Open Scope ring_scope.

Lemma uniform_distance (R : archiRealFieldType) (A : finType) N (goal : N.-tuple A) g :
  (0 < #|A|)%N ->
  \sum_x g (far R goal x) = (#|A| ^ N)%:R * binomial_mean (1 - 1 / #|A|%:R) N g :> R.
Proof.
move=> some; elim: N goal g => [|N IH] goal g.
  rewrite (big_pred1 goal) => [|x]; last by rewrite [x]tuple0 [goal]tuple0.
  by rewrite /far distancexx /binomial_mean big_ord1 /binomial_chance !mul1r.
case/tupleP: goal => a goal; rewrite sum_tuples (bigD1 a) //=.
rewrite (eq_bigr (fun x => g (far R goal x))) => [|x _]; last by rewrite /far distance_cons eqxx.
rewrite [X in _ + X](eq_bigr (fun=> \sum_x g (far R goal x + 1))) => [|b differ]; last first.
  by apply: eq_bigr => x _; rewrite /far distance_cons differ add1n mulrSr.
rewrite sumr_const cardC1 IH (IH _ (fun k => g (k + 1))) binomial_meanS expnS natrM.
rewrite -[_ *+ _.-1]mulr_natr -subn1 natrB //; have : #|A|%:R != 0 :> R by rewrite pnatr_eq0 -lt0n.
move: (binomial_mean _ N g) => u; move: (binomial_mean _ N _) => v.
by move: ((_ ^ N)%:R) (#|A|%:R) => n l l_neq0; field.
Qed.

Lemma one_site_stochastic (R : archiRealFieldType) (A : finType) N (r : R) :
  (0 < N)%N -> (1 < #|A|)%N -> 0 <= r <= 1 -> stochastic (@one_site R A N r).
Proof.
move=> some several /andP[r_ge0 r_le1] x; have [ge0 total] := basic_stochastic R some several x.
split=> [y|]; first by rewrite addr_ge0 // mulr_ge0 ?subr_ge0 ?ler0n.
by rewrite big_split /= -!mulr_sumr total (proj2 (point_is_law R x)) !mulr1 addrC subrK.
Qed.

(** So some function stands for a quantity that is defined by it. *)
Theorem string_feature_unique (R : archiRealFieldType) quantity W (p : point R) what v w :
  string_feature quantity W p what v -> string_feature quantity W p what w -> v = w.
Proof.
case=> -[N [L [d [[sized _] [lettered several] [started within] _]]]] is_v [_ is_w].
have [|x [goal apart]] := @some_strings N L d _ within.
  by case: mutating several => // /eqP ->.
rewrite -[L]card_ord in lettered.
case: (is_v _ _ goal sized lettered) (is_w _ _ goal sized lettered) => _ + [_] {is_v is_w}.
case: what => // [[[mass fixed] /(_ _ fixed) <-] [_ /(_ _ fixed)] // | [t ->] + [s [/eqP]]].
rewrite eqr_nat => + /eqP <-; case: starts_at started => [first /= -> | _ /= <- //].
by rewrite -apart => /(_ x erefl) <- /(_ x erefl).
Qed.

Section OneCase.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (W : string_chain) (integers : seq string) (c : chain_case).
Variables (program : seq (guarded (seq outcome))) (proof : tree lumping_leaf) (p : point R).

Local Notation value := (value quantity).
Local Notation C := (of_distances W program (first_draws W)).

Hypothesis fits : fits_lumping (started W) integers (without_claims c) program.
Hypothesis whole : every (fun name => integer (p name)) integers.
Hypothesis admitted : all (is_true_at quantity p) (supposed c).
Hypothesis all_met :
  every (met quantity) (lumping_obligations (started W) integers (without_claims c) program proof).

Let a_walk : is_walk quantity W p.
Proof. by case/andP: fits => apart _; case: all_met => /(walk_exists apart whole admitted). Qed.

Lemma keeps_chance d e : 0 <= keeps quantity W p d e <= 1.
Proof.
rewrite /keeps; case: (leP (sum_at _ _ _ _ d)) => [_ | /ltW]; first by rewrite ler01 lexx.
have [_ [_ [_ [_ _ _ [_]]]]] := a_walk; case: ratio => [r [[_ /andP[ge0 le1]] _] | _ _]; last first.
  by rewrite ler01 lexx.
move=> lower; rewrite /power /to_int subr_lt0 ltNge lower /=.
by rewrite -exprnP exprn_ge0 ?exprn_ile1.
Qed.

Variable states : seq (seq R).
Hypotheses (closed : is_closed quantity C p) (listing : lists quantity C p states).

Section Strings.
Variables (A : finType) (N : nat) (goal : N.-tuple A).
Hypotheses (sized : value p (sites W) = N%:R) (lettered : value p (letters W) = #|A|%:R).

Local Notation far := (far R goal).
Local Notation P := (string_step quantity W p goal).
Local Notation entry := (entry quantity C p).

Lemma string_step_stochastic : stochastic P.
Proof.
have [some several _ chance] := walk_sizes a_walk sized lettered.
apply: selected_stochastic => [|x y]; last exact: keeps_chance.
case/and4P: fits => _ _ _; rewrite /mutant /=; case: mutating => // _.
exact: one_site_stochastic.
Qed.

Lemma statesE : perm_eq states [seq [:: k%:R] | k <- iota 0 N.+1].
Proof.
case: listing => once members; apply: uniq_perm => // [|y].
  by rewrite map_inj_uniq ?iota_uniq // => j k [/eqP]; rewrite eqr_nat => /eqP.
apply/idP/mapP => [/members[[]] | [k]].
  case: y => // d [] // _ []; rewrite /point_at /= update_at sized => -[Zd /andP[ge0 small]] _ _.
  have [k is_k] := integer_ge0 Zd ge0; exists k; last by rewrite is_k.
  by rewrite (mem_iota 0 N.+1) ltnS -(ler_nat R k) -is_k.
rewrite mem_iota ltnS => small ->; apply/members; do 3!split=> //.
by rewrite /point_at /= update_at sized ler0n ler_nat; split=> //; apply: integer_nat.
Qed.

Lemma far_state x : [:: far x] \in states.
Proof. by rewrite (perm_mem statesE); apply: map_f; rewrite mem_iota ltnS distance_le. Qed.

Lemma same_mean (g : seq R -> R) x :
  \sum_(y <- states) entry [:: far x] y * g y = \sum_y P x y * g [:: far y].
Proof.
have step f := same_step fits whole admitted all_met (goal := goal) sized lettered f (x := x)
  erefl erefl.
have [once members] := listing; have /members/(proj2 closed)[_ stays _] := far_state x.
have some_move : moves quantity C p [:: far x] != [::].
  apply/eqP => none; move: (step (fun=> 1)); rewrite [moves _ _ _ _]none big_nil -mulr_suml.
  by rewrite (proj2 (string_step_stochastic x)) mulr1 => /esym/eqP; rewrite oner_eq0.
rewrite -step; under [RHS]eq_bigr do rewrite -mulrA.
pose share y := (total_weight quantity C p [:: far x])^-1 * g y.
apply: etrans (sum_weight_to share once (fun m m_in => proj2 (members _) (stays m m_in))).
by apply: eq_bigr => y _; rewrite mulrA /ChainLanguage.entry /=; case: moves some_move.
Qed.

Lemma same_mean_after t x : mean_after quantity C p states t [:: far x] =
  \sum_y law P t x y * sum_at quantity W p (observed W) (far y).
Proof.
elim: t x => [|t IH] x; first by rewrite sum_point.
by rewrite sum_mulA [LHS]same_mean; apply: eq_bigr => y _; rewrite -IH.
Qed.

Section Pushed.
Variable mass : N.-tuple A -> R.

Definition pushed y := \sum_x mass x * ([:: far x] == y)%:R.

Lemma pushed_mean g : \sum_(y <- states) pushed y * g y = \sum_x mass x * g [:: far x].
Proof.
under eq_bigr do rewrite mulr_suml; rewrite exchange_big; apply: eq_bigr => x _ /=.
by under eq_bigr do rewrite -mulrA; rewrite -mulr_sumr (sum_indicator _ (proj1 listing) (far_state x)).
Qed.

Lemma pushed_stationary : stationary P mass -> is_stationary quantity C p states pushed.
Proof.
case=> -[ge0 total] fixed; split=> [y _ | | z z_in].
- by apply: sumr_ge0 => x _; rewrite mulr_ge0 ?ler0n.
- by rewrite -[LHS]mulr1 mulr_suml pushed_mean -mulr_suml total mulr1.
rewrite pushed_mean mul1r /pushed; under [RHS]eq_bigr do rewrite -fixed.
rewrite sum_mulA; apply: eq_bigr => x _; rewrite -(same_mean (fun y => (y == z)%:R)).
by under eq_bigr do rewrite mulrC eq_sym; rewrite (sum_indicator _ (proj1 listing) z_in).
Qed.

End Pushed.

Lemma same_long_run own g : is_the_law quantity C p states own ->
  in_the_long_run quantity W p goal (fun x => g [:: far x]) (\sum_(y <- states) own y * g y).
Proof.
case=> _ only; split=> [|mass /pushed_stationary/only same].
  exact: (stationary_exists string_step_stochastic goal).
by rewrite -pushed_mean; apply: eq_big_seq => y /same ->.
Qed.

Lemma same_values f : is_defined quantity C p states f -> has_values quantity W p goal f.
Proof. by move=> each x; apply: (each _ (far_state x)). Qed.

Lemma same_law f : is_defined quantity C p states f ->
  is_the_law quantity C p states (earned quantity C p f) -> is_distance_law quantity W p goal f.
Proof.
move=> /same_values sense the_law; split=> // y.
have := same_long_run (fun z => (head 0 z == far y)%:R) the_law.
rewrite (eq_big_seq (fun z => ([:: far y] == z)%:R * earned quantity C p f z)) => [|z].
  by rewrite (sum_indicator _ (proj1 listing) (far_state y)).
by rewrite (perm_mem statesE) => /mapP[k _ ->]; rewrite mulrC eqseq_cons andbT eq_sym.
Qed.

Lemma same_feature f v : is_lifted f -> has_feature quantity C p states (found f) v ->
  feature_on quantity W p goal (found f) v.
Proof.
rewrite /is_lifted; case: found => // _ [/same_values sense].
  by case=> own /(same_long_run (earned quantity C p (observed W))) mean ->.
case=> t timed is_v; split=> //; exists t => //; move: timed is_v.
rewrite [duration _]/= [drawn_start _]/= {1}/first_draws; case: step_count => //= ? _.
case E: starts_at => [d|] /=.
  by move=> -> x at_d; rewrite -same_mean_after at_d.
have [_ /ltnW some _ _] := walk_sizes a_walk sized lettered.
case=> _ ->; under eq_bigr do rewrite -same_mean_after.
rewrite (uniform_distance goal (fun d => mean_after quantity C p states t [:: d])) //.
rewrite mulrC mulKf ?pnatr_eq0 -?lt0n ?expn_gt0 ?some //.
rewrite (perm_big _ statesE) big_map -[iota _ _]/(index_iota 0 N.+1) big_mkord.
apply: eq_bigr => k _; rewrite /binomial_law /= sized lettered -natrB ?leq_ord //.
by rewrite choose_nat !power_nat.
Qed.

End Strings.

Theorem lifted : all is_lifted (findings c) -> claims_hold quantity C p states c ->
  string_claims_hold quantity W p c.
Proof.
move=> kinds [the_law _ found]; split.
  by case: claimed_law the_law => // f [? ?]; split=> // *; apply: same_law.
elim: (findings c) kinds found => //= f rest IH /andP[kind /IH{}IH] [[sense feature] /IH].
by do 3!split=> //; move=> *; apply: same_feature.
Qed.

End OneCase.

(** The case is the one at this place in the statement about the chain. *)
Theorem by_lumping (R : archiRealFieldType) (quantity : string -> seq R -> R) W integers c
    given (proved : chain_holds quantity given) place proof lemmas :
  let program := commands (chain_of given) in
  let needed := lumping_obligations (started (walking W)) integers (without_claims c) program proof in
  (chain_of given, chain_integers given, ohead (drop place (chain_cases given)), map comparisons lemmas,
   [&& all2 serves lemmas needed, fits_lumping (started W) integers (without_claims c) program,
       string_chain_formed W integers c & all is_lifted (findings c)])
    = (of_distances W program (first_draws W), integers, Some c, map comparisons needed, true) ->
  every (holds quantity) lemmas -> string_chain_case_holds quantity W integers c.
Proof.
move=> program needed /pair_equal_spec[/pair_equal_spec[/pair_equal_spec[/pair_equal_spec[]]]].
move=> is_chain names found same /and4P[served fits formed kinds] /(lemmas_meet same served) all_met.
split=> // p whole; have [_] := every_at proved found; rewrite is_chain names => /(_ p whole) known.
apply: (under_intro known) => admitted; have [|closed [states listing]] := under_elim known admitted.
  by move=> x inside _; apply: (nothing_assumed (quantity := quantity) (p := p) fits inside).
exact: (lifted fits whole admitted all_met closed listing).
Qed.
