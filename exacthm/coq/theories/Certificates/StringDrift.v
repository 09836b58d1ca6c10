(** * The rule drift, where each site mutates

    The claims are those of checker/strings/drift.py, term for term. For an upper bound, no move that
    is kept raises the potential, and a few listed moves lower it by 1 on average. For a lower bound,
    the fall is at most a polynomial in the number of mended sites, which is binomial. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ ring.
From ExactHM Require Import Compatibility Definitions Algebra.Draws Chains.Limits Walks.Strings.
From ExactHM Require Import Walks.Mutations Certificates.Language Certificates.Integers.
From ExactHM Require Import Certificates.ProgramLanguage Certificates.Substitution Certificates.Pieces.
From ExactHM Require Import Certificates.States Certificates.Leaves Certificates.StringLanguage.
From ExactHM Require Import Certificates.StringMeasures Certificates.Arrival Certificates.Distances.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

(** So many wrong sites and right ones flip. The verdicts are at the distance that results. *)
Record move :=
  Move { mended : term; spoilt : term; end_fitness : seq verdict; end_potential : seq verdict }.

Variant distance_leaf :=
  | Arrived (to : nat) (potential : seq verdict)
  | Moves (to : seq nat) (potential fitness : seq verdict) (moves : seq move).

Variant pair_leaf :=
  | Stopped (to : nat)
  | Refused (here other : seq verdict)
  | NoWorse (here other : seq verdict)
  | Nearer (here other : seq verdict).

Record drift_proof := Drift {
  potential : seq (guarded term);
  slope : term;
  bend : term;
  other_name : string;
  at_first : tree (seq verdict);
  by_distance : tree distance_leaf;
  by_pair : tree pair_leaf }.

Definition is_upper (c : program_case) := if formulas c is Formula _ AtMost _ :: _ then true else false.

Section Claims.
Variables (W : string_walk) (integers : seq string) (c : program_case) (proof : drift_proof).
Local Open Scope claim_scope.

Local Notation here := (Var (distance_name W)).
Local Notation other := (Var (other_name proof)).
Local Notation V := (potential proof).

Definition bounded a b := Relation a (if is_upper c then AtMost else AtLeast) b.

Definition first_claims verdicts :=
  let start := odflt 0 (starts_at W) in
  claims_at W start V verdicts
    ++ [seq bounded (term_at W start V verdicts) (claimed f) | f <- formulas c].

Definition end_of m := here - mended m + spoilt m.
Definition potential_after m := term_at W (end_of m) V (end_potential m).

Definition chance_of m :=
  let flipped := mended m + spoilt m in
  Binomial here (mended m) * Binomial (sites W - here) (spoilt m)
  * (rate W ^ flipped * (1 - rate W) ^ (sites W - flipped)).

(** It can happen, and is kept. *)
Definition kept_claims (fit : term) m :=
  require (all (is_whole (distance_name W :: integers)) [:: mended m; spoilt m])
  ++ claims_at W (end_of m) (fitness W) (end_fitness m)
  ++ [:: 0 <= mended m; mended m <= here; 0 <= spoilt m; spoilt m <= sites W - here;
         term_at W (end_of m) (fitness W) (end_fitness m) >= fit]
  ++ claims_at W (end_of m) V (end_potential m).

Definition upper_claims (now : term) moves :=
  (if moves is m :: later then pairmap (fun a b => end_of b < end_of a) m later else [::])
  ++ [:: sum_of [seq chance_of m * (now - potential_after m) | m <- moves] >= 1].

Definition lower_claims moves :=
  if moves is [:: m] then
    [:: end_of m < here; chance_of m > 0; slope proof >= 0; bend proof >= 0;
        slope proof * (here * rate W) + bend proof * (Binomial here 2 * (rate W * rate W)) <= 1]
  else [:: absurd].

Definition distance_claims (l : distance_leaf) :=
  match l with
  | Arrived to now =>
      claims_at W here V now ++ decided (arrives_at W) (Holds to)
        ++ [:: bounded 0 (term_at W here V now)]
  | Moves to now fit moves =>
      claims_at W here V now ++ decided (arrives_at W) (Fails to) ++ claims_at W here (fitness W) fit
      ++ flatten (map (kept_claims (term_at W here (fitness W) fit)) moves)
      ++ if is_upper c then upper_claims (term_at W here V now) moves else lower_claims moves
  end.

Definition at_both terms now later (last_claims : term -> term -> seq relation) :=
  claims_at W here terms now ++ claims_at W other terms later
  ++ last_claims (term_at W here terms now) (term_at W other terms later).

Definition pair_claims (l : pair_leaf) :=
  match l with
  | Stopped to => decided (arrives_at W) (Holds to)
  | Refused now later => at_both (fitness W) now later (fun a b => [:: b < a])
  | NoWorse now later => at_both V now later (fun a b => [:: bounded b a])
  | Nearer now later => at_both V now later (fun a b =>
      require (~~ is_upper c) ++
      [:: other < here; a - b <= slope proof * (here - other) + bend proof * Binomial (here - other) 2])
  end.

Definition drift_obligations :=
  about_constants W integers c :: for_each W integers c [::] first_claims (at_first proof)
  ++ for_each W integers c [:: distance_name W] distance_claims (by_distance proof)
  ++ for_each W integers c [:: distance_name W; other_name proof] pair_claims (by_pair proof).

Definition is_bound f :=
  match measured f, compared f with
  | Mean, AtMost => is_upper c | Mean, AtLeast => ~~ is_upper c | _, _ => false
  end.

Definition fits_drift :=
  let others := [:: other_name proof] in
  [&& is_apart W integers c others, sum_avoids others V,
    all (avoids others) [:: slope proof; bend proof],
      all is_bound (formulas c)
    & if (mutating W, ratio W, fails_at W, starts_at W) is (EachSite, None, [::], Some _)
      then true else false].

End Claims.

Local Open Scope ring_scope.

Section OneCase.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (W : string_walk) (integers : seq string) (c : program_case).
Variables (proof : drift_proof) (p : point R).

Local Notation value := (value quantity).
Local Notation sure := (sure quantity).
Local Notation here := (distance_name W).
Local Notation other := (other_name proof).
Local Notation near := (near W [:: other] p).
Local Notation V := (sum_at quantity W p (potential proof)).
Local Notation fit := (sum_at quantity W p (fitness W)).
Local Notation arrived := (is_met quantity W p (arrives_at W)).
Local Notation keeps := (keeps quantity W p).
Local Notation r := (value p (rate W)).

Hypothesis fits : fits_drift W integers c proof.
Hypothesis whole : every (fun name => integer (p name)) integers.
Hypothesis admitted : all (is_true_at quantity p) (provided c).
Hypothesis all_met : every (met quantity) (drift_obligations W integers c proof).

Let apart : is_apart W integers c [:: other]. Proof. by case/andP: fits. Qed.
Let free_potential : sum_avoids [:: other] (potential proof). Proof. by case/and3P: fits. Qed.
Let free_fitness : sum_avoids [:: other] (fitness W). Proof. by case: (free_ends apart). Qed.
Let free_target : all (sides_avoid [:: other]) (arrives_at W). Proof. by case: (free_ends apart). Qed.
Let a_walk : is_walk quantity W p. Proof. by case: all_met => /(walk_exists apart whole admitted). Qed.

Let kind : [/\ mutating W = EachSite, ratio W = None, fails_at W = [::] & starts_at W].
Proof.
by case/and5P: fits => _ _ _ _; case: mutating ratio fails_at starts_at => // -[] // [] // [].
Qed.

Let keepsE d e : keeps d e = (fit d <= fit e)%R%:R.
Proof. by rewrite /StringLanguage.keeps; have [_ -> _ _] := kind; case: ifP. Qed.

(** What a mutant at distance [e] takes from the potential. *)
Definition gain d e := keeps d e * (V d - V e).

Section Size.
Variable N : nat.
Hypothesis sized : value p (sites W) = N%:R.

Let at_distance (d : nat) := update p here d%:R.

Let near_distance d : near (at_distance d).
Proof. by apply: alike_update => //; rewrite inE eqxx. Qed.

Let in_range d : (d <= N)%N -> is_distance quantity W p d%:R.
Proof. by exists d; rewrite // sized ler_nat. Qed.

Lemma at_pair d e : (d <= N)%N -> (e <= N)%N -> ~~ arrived d%:R ->
  (if is_upper c then 0 <= gain d%:R e%:R else gain d%:R e%:R <= 0) \/
  [/\ ~~ is_upper c, (e < d)%N & V d%:R - V e%:R <=
        value (at_distance d) (slope proof) * (d - e)%:R
          + value (at_distance d) (bend proof) * 'C(d - e, 2)%:R].
Proof.
move=> /in_range Dd /in_range De going; pose q := update (at_distance d) other e%:R.
have nq : near q by apply: alike_update (near_distance d); rewrite !inE eqxx orbT.
have is_e : q other = e%:R by apply: update_at.
have is_d : q here = d%:R.
  by rewrite /q update_off ?[LHS]update_at //; case/andP: apart => /andP[_ /andP[/norP[]]].
have both terms now later last_claims : sum_avoids [:: other] terms ->
    every (sure q) (at_both W proof terms now later last_claims) -> exists a b,
    [/\ value q a = sum_at quantity W p terms d%:R, value q b = sum_at quantity W p terms e%:R
      & every (sure q) (last_claims a b)].
  move=> free /every_cat[/(value_at nq free) at_d /every_cat[/(value_at nq free) at_e claims]].
  by rewrite -is_d -is_e; do 2!eexists; split; [exact: at_d | exact: at_e |].
case: all_met => _ /every_cat[_ /every_cat[_ /(at_each apart whole admitted nq)]] [].
  by rewrite /= is_d is_e.
case=> [to | now later | now later | now later].
- by move/(decided_at nq free_target); rewrite is_d (negbTE going).
- case/(both _ _ _ _ free_fitness) => a [b [at_d at_e [[_ less] _]]]; left.
  by rewrite /gain keepsE -at_d -at_e (lt_geF less) mul0r lexx if_same.
- case/(both _ _ _ _ free_potential) => a [b [at_d at_e [[_ +] _]]];
  rewrite /gain keepsE -at_d -at_e /bounded.
  by case: is_upper => le; left;
    [rewrite mulr_ge0 ?ler0n ?subr_ge0 | rewrite mulr_ge0_le0 ?ler0n ?subr_le0].
case/(both _ _ _ _ free_potential) => a [b [<- <- /every_cat[/required lower [[_ +] [[_ +] _]]]]].
rewrite /true_at /= is_d is_e ltr_nat => less; rewrite -(natrB _ (ltnW less)) (choose_nat _ _ 2).
have same : alike [:: other] q (at_distance d) by apply: alike_update; rewrite ?inE.
case/and4P: fits => _ _ /and3P[free_slope free_bend _] _.
by rewrite !(alike_value quantity same free_slope, alike_value quantity same free_bend); right.
Qed.

Lemma at_move d m now : (d <= N)%N -> let q := at_distance d in
  value q now = fit d%:R -> every (sure q) (kept_claims W integers proof now m) ->
  exists a b e : nat,
  [/\ (a <= d)%N /\ (b <= N - d)%N, (e <= N)%N /\ e%:R = d%:R - a%:R + b%:R :> R,
      value q (end_of W m) = e%:R /\ keeps d%:R e%:R = 1,
      value q (potential_after W proof m) = V e%:R
    & value q (chance_of W m) = binomial_chance r d a * binomial_chance r (N - d) b].
Proof.
move=> small q is_fit; have nq : near q := near_distance d.
have is_d : q here = d%:R by apply: update_at.
have Zq : every (fun name => integer (q name)) (here :: integers).
  by split; [rewrite is_d; apply: integer_nat | apply: (near_whole apart whole)].
case/every_cat=> /required/and3P[/(whole_value quantity Zq) Za /(whole_value quantity Zq) Zb _].
case/every_cat=> /(value_at nq free_fitness) later /every_cat[+ /(value_at nq free_potential) after].
case=> -[_ /(integer_ge0 Za)[a is_a]]
  [[_ wrong] [[_ /(integer_ge0 Zb)[b is_b]] [[_ right] [[_ kept] _]]]].
have [same_sites _ same_rate _] := near_constants quantity apart nq.
move: wrong right; rewrite /true_at /= same_sites sized is_d is_a is_b -natrB // !ler_nat
  => wrong right.
have is_end : value q (end_of W m) = (d - a + b)%:R by rewrite natrD natrB //= is_d is_a is_b.
exists a, b, (d - a + b)%N; split; first by [].
- by split; [rewrite -(subnKC small) leq_add ?leq_subr | rewrite natrD natrB].
- by rewrite keepsE -is_fit -is_end -later [_ <= _]kept is_end natrD natrB // is_d is_a is_b.
- by rewrite after is_end.
rewrite -natrD -natrB; last by rewrite -(subnKC small) leq_add.
rewrite same_rate !choose_nat !power_nat -[(Pos.to_nat 1)%:~R]/(1 : R) /binomial_chance.
have -> : (N - (a + b) = (d - a) + (N - d - b))%N.
  by rewrite addnBA // addnBAC // subnKC // subnDA.
rewrite !exprD; move: 'C(_, a)%:R 'C(_, b)%:R (_ ^+ a) (_ ^+ b) (_ ^+ (d - a)) (_ ^+ (_ - b)) => *.
by ring.
Qed.

Section Strings.
Variables (A : finType) (goal : N.-tuple A).
Hypothesis lettered : value p (letters W) = #|A|%:R.

Local Notation far := (far R goal).
Local Notation P := (string_step quantity W p goal).

Let two : #|A| = 2%N. Proof. by have [_ _ -> //] := walk_sizes a_walk sized lettered; case: kind. Qed.
Let chance : 0 <= r <= 1. Proof. by have [] := walk_sizes a_walk sized lettered. Qed.
Let mutantE : mutant quantity W p (A := A) (N := N) = each_site r.
Proof. by rewrite /mutant; have [-> _ _ _] := kind. Qed.
Let mutates := each_site_stochastic two chance (N := N).

Lemma step_stochastic : stochastic P.
Proof.
rewrite /string_step mutantE; apply: selected_stochastic mutates _ => x y.
by rewrite keepsE ler0n (ler_nat R _ 1) leq_b1.
Qed.

Lemma step_fall g x :
  fall P (g \o far) x = \sum_y each_site r x y * (keeps (far x) (far y) * (g (far x) - g (far y))).
Proof. by rewrite /string_step mutantE selected_fall //; case: (mutates x). Qed.

Section Step.
Variables (x : N.-tuple A) (fitter : term).
Local Notation d := (distance x goal).
Local Notation q := (at_distance d).
Hypotheses (going : ~~ arrived (far x)) (is_fit : value q fitter = fit (far x)).

Let small := distance_le x goal.

Lemma upper_fall now moves : is_upper c -> value q now = V (far x) ->
  every (every (sure q)) (map (kept_claims W integers proof fitter) moves) ->
  every (sure q) (upper_claims W proof now moves) -> 1 <= fall P (V \o far) x.
Proof.
move=> upper is_now kept /every_cat[ordered [[_ /le_trans] + _]]; apply.
have gains e : (e <= N)%N -> 0 <= gain (far x) e%:R.
  by move/(at_pair small)/(_ going); rewrite upper => -[|[]].
have distinct : uniq [seq value q (end_of W m) | m <- moves].
  apply: (@sorted_uniq _ >%R) => [a b e /[swap] | a |]; [exact: lt_trans | exact: ltxx |].
  case: moves ordered {kept} => // m later; elim: later m => // k later IH m [[_ less] /IH rest].
  exact/andP.
apply: (@le_trans _ _ (\sum_y each_site r x y *
  ((count_mem (far y) [seq value q (end_of W m) | m <- moves])%:R * gain (far x) (far y)))); last first.
  rewrite step_fall; apply: ler_sum => y _; apply: ler_wpM2l; first by case: (mutates x).
  by rewrite count_uniq_mem //; case: (_ \in _); rewrite ?mul1r ?mul0r ?gains ?distance_le.
rewrite [value _ (lhs _)]sum_value big_map.
elim: moves kept {ordered distinct} => [_ | m moves IH [+ /IH{}IH]].
  by rewrite big_nil big1 // => y _; rewrite mul0r mulr0.
case/(at_move small is_fit)
  => a [b [e [[wrong right] [inside is_e] [is_end sure_kept] after is_chance]]].
rewrite big_cons map_cons is_end;
  under [X in _ <= X]eq_bigr do rewrite [count _ _]/= natrD mulrDl mulrDr.
rewrite big_split; apply: lerD IH.
have -> : value q (chance_of W m * (now - potential_after W proof m))%claim =
    value q (chance_of W m) * gain (far x) e%:R by rewrite /gain sure_kept mul1r -is_now -after.
rewrite is_chance (le_trans (ler_wpM2r (gains _ inside) (each_site_reaches two chance wrong right))) //.
rewrite -is_e mulr_suml; apply: ler_sum => y _; rewrite -mulrA eq_sym.
by case: eqP => [-> | _]; rewrite ?mul0r.
Qed.

Lemma lower_fall moves : ~~ is_upper c ->
  every (every (sure q)) (map (kept_claims W integers proof fitter) moves) ->
  every (sure q) (lower_claims W proof moves) ->
  fall P (V \o far) x <= 1 /\ [exists y, (0 < P x y) && (far y < far x)].
Proof.
case: moves => [|m [|? ?]] lower; try by move=> _ [/not_absurd].
case=> /(at_move small is_fit)[a [b [e [[wrong right] [_ is_e] [is_end sure_kept] _ is_chance]]]] _.
have is_d : q here = far x by apply: update_at.
case=> -[_ nearer] [[_ possible] [[_ slope_ge0] [[_ bend_ge0] [[_ slow] _]]]]; split; last first.
  have : 0 < fall P ((fun z => - (z == e%:R)%:R) \o far) x.
    apply: lt_le_trans possible _; rewrite [value _ _]is_chance step_fall.
    apply: le_trans (each_site_reaches two chance wrong right) _; rewrite -is_e; apply: ler_sum => y _.
    rewrite -[far x]is_d -{2}is_end (gt_eqF nearer) oppr0 sub0r opprK is_d.
    by case: eqP => [-> | _]; rewrite ?sure_kept ?mulr1 ?mulr0.
  case/(some_fall (proj1 (step_stochastic x)))/existsP => y /andP[step];
    rewrite /= ltrN2 ltr_nat => lands.
  apply/existsP; exists y; rewrite step -is_d; have /eqP -> : far y == e%:R by case: (far y == _) lands.
  by rewrite -is_end.
apply: le_trans slow; have [_ _ same_rate _] := near_constants quantity apart (near_distance d).
rewrite step_fall (each_site_mean r two goal x (gain (far x))) /= same_rate is_d (choose_nat _ _ 2).
move: slope_ge0 bend_ge0 (fun e le => at_pair small (e := e) le going);
  rewrite /true_at /= (negbTE lower).
move: (value q (slope _)) (value q (bend _)) => s t s_ge0 t_ge0 pairs.
apply: (@le_trans _ _ (binomial_mean r d (fun k => s * choose k 1%:R + t * choose k 2%:R))); last first.
  have moment j : binomial_mean r d (choose^~ j%:R) = 'C(d, j)%:R * r ^+ j.
    by rewrite -binomial_moments; apply: eq_bigr => k _; rewrite choose_nat.
  by rewrite binomial_mean_linear !moment bin1.
apply: (binomial_mean_le chance) => i mends; rewrite -[X in _ <= X](binomial_mean_const r (N - d)).
apply: (binomial_mean_le chance) => j spoils; rewrite -natrB // -natrD !choose_nat bin1.
have most : 0 <= s * i%:R + t * 'C(i, 2)%:R by rewrite addr_ge0 // mulr_ge0 ?ler0n.
have [|/le_trans -> // | [_ _ fell]] := pairs (d - i + j)%N.
  exact: leq_trans (leq_add (leq_subr i d) spoils) (eq_leq (subnKC small)).
rewrite /gain keepsE; case: (fit _ <= _); rewrite ?mul0r // mul1r (le_trans fell) //.
have fewer : (d - (d - i + j) <= i)%N by rewrite subnDA subKn // leq_subr.
by rewrite lerD // ler_wpM2l // ler_nat // leq_bin2l.
Qed.

End Step.

Lemma at_string x :
  if arrived (far x) then (if is_upper c then 0 <= V (far x) else V (far x) <= 0) : Prop
  else if is_upper c then 1 <= fall P (V \o far) x : Prop
  else fall P (V \o far) x <= 1 /\ [exists y, (0 < P x y) && (far y < far x)].
Proof.
have nq := near_distance (distance x goal); have is_d : at_distance (distance x goal) here = far x.
  exact: update_at.
case: all_met => _ /every_cat[_ /every_cat[/(at_each apart whole admitted nq) + _]] => -[].
  by split=> //; rewrite is_d; apply/in_range/distance_le.
case=> [to now | to now fitter moves] /every_cat[/(value_at nq free_potential) is_now].
all: case/every_cat=> /(decided_at nq free_target); rewrite [value _ (Var _)]is_d in is_now;
  rewrite is_d.
  by move=> -> [[_ +] _]; rewrite -is_now /bounded; case: is_upper.
move=> going /every_cat[/(value_at nq free_fitness)]; rewrite [value _ (Var _)]is_d going => is_fit.
case/every_cat=> /every_flatten kept; case: ifP => [upper | /negbT lower].
  exact: (upper_fall (negbT going) is_fit upper is_now kept).
exact: (lower_fall (negbT going) is_fit lower kept).
Qed.

Lemma mean_bounded x : exists2 v, measures_from quantity W p goal (fun y => (x == y)%:R) Mean v
  & if is_upper c then v <= V (far x) else V (far x) <= v.
Proof.
have never y : is_met quantity W p (fails_at W) (far y) = false by have [_ _ -> _] := kind.
pose rank := if is_upper c then V \o far else far.
have down y : ~~ arrived (far y) -> [exists z, (0 < P y z) && (rank z < rank y)].
  move/negbTE => going; move: (at_string y); rewrite going /rank; case: is_upper => [|[] //].
  by move/(lt_le_trans ltr01); apply: some_fall; case: (step_stochastic y).
have [mean [is_mean above below]] := drift_theorem step_stochastic never down.
exists (mean x); first by split; apply/moment_from;
  [apply: (surely_arrives step_stochastic never down) |].
case: is_upper at_string => each; [apply: (above (V \o far)) | apply: (below (V \o far))] => y.
  by move: (each y); case: ifP.
by move: (each y); case: ifP => // _ [].
Qed.

(** The chance of arrival, on the chain of distances. *)
Fixpoint from_distance t (d : R) : R :=
  if arrived d then (t == 0%N)%:R else if t is t.+1 then
    from_distance t d +
    binomial_mean r `|to_int d| (fun a => binomial_mean r (N - `|to_int d|) (fun b =>
      keeps d (d - a + b) * (from_distance t (d - a + b) - from_distance t d)))
  else 0.

Lemma arrivalE t x :
  arrival P (fun y => arrived (far y)) (fun y => is_met quantity W p (fails_at W) (far y)) t x
  = from_distance t (far x).
Proof.
have [_ _ -> _] := kind; elim: t x => //= t IH x; case: ifP => // _; under eq_bigr do rewrite IH.
rewrite /string_step mutantE selected_mean; last by case: (mutates x).
by rewrite to_int_nat (each_site_mean r two goal x (fun e => keeps _ e * (from_distance t e - _))).
Qed.

End Strings.
End Size.

Theorem bounds_hold : every (string_formula_holds quantity W p) (formulas c).
Proof.
have [N [L [d [[sized _] [lettered _] [started small] _]]]] := a_walk.
have [_ several _ _] := walk_sizes a_walk sized lettered.
have [x [goal apart_by]] := some_strings several small; rewrite -[L]card_ord in lettered.
have [v [certain mean]] := mean_bounded sized goal lettered x.
rewrite /far apart_by -started => between.
have is_mean : string_measures quantity W p Mean v.
  split=> // B n goal' sized'; have is_N : n = N by apply/eqP; rewrite -(eqr_nat R) -sized -sized'.
  move: goal'; rewrite is_N => goal' lettered'; have [_ _ _] := kind.
  case: starts_at started => // t /= -> _ y same.
  split; [move/moment_from: certain | move/moment_from: mean] => known; apply/moment_from.
  1,2: apply: eq_tends_to known => k; apply: eq_bigr => i _.
  1,2: by rewrite !(arrivalE sized) // same /far apart_by.
have np : near p by [].
case: all_met => _ /every_cat[/(at_each apart whole admitted np (names := [::]) I)[verdicts] + _].
case/every_cat=> /(value_at np free_potential) is_start; rewrite -is_start in between.
case/and5P: fits => _ _ _ + _;
  elim: (formulas c) => //= f rest IH /andP[asked /IH{}IH] [[[_ sense] le] /IH].
do 2!split=> //; exists v; move: asked le between; rewrite /is_bound /bounded.
case: measured => //; case: compared => //; case: is_upper => // _ le between; split=> //.
  exact: le_trans between le.
exact: le_trans le between.
Qed.

End OneCase.

Theorem by_drift (R : archiRealFieldType) (quantity : string -> seq R -> R) W integers c proof lemmas :
  let needed := drift_obligations W integers c proof in
  (map comparisons lemmas, all2 serves lemmas needed && fits_drift W integers c proof)
    = (map comparisons needed, true) ->
  every (holds quantity) lemmas -> string_case_holds quantity W integers c.
Proof.
move=> needed /pair_equal_spec[same /andP[served fits]] /(lemmas_meet same served) all_met.
by apply: (by_constants (proj1 all_met)) => p whole admitted; apply: (bounds_hold fits).
Qed.
