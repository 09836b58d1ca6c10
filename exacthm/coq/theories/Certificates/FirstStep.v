(** * The first-step rule: a statement about a program follows from its obligations

    A node is the place of a piece, and a state in that piece. Pieces may overlap, so one state may
    make several nodes. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ ring.
From ExactHM Require Import Compatibility Definitions Chains.Descent Certificates.Language.
From ExactHM Require Import Certificates.ProgramLanguage Certificates.Substitution Certificates.Pieces.
From ExactHM Require Import Certificates.Paths Certificates.States Certificates.Leaves.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section OneCase.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (P : program) (integers : seq string) (c : program_case) (proof : first_step) (p : point R).

Local Notation value := (value quantity).
Local Notation defined := (defined quantity).
Local Notation is_true_at := (is_true_at quantity).
Local Notation sure := (sure quantity).
Local Notation met := (met quantity).
Local Notation point_at := (point_at P p).
Local Notation enabled := (enabled quantity P p).
Local Notation stops := (stops quantity P p).
Local Notation earned := (earned quantity P p).
Local Notation arrived x := (meets quantity P p x (target P)).
Local Notation piece_at := (piece_at proof).
Local Notation is_needed := (is_needed c).
Local Notation sign_of := (sign_of c).

Hypothesis formed : well_formed P integers.
Hypothesis constant : gives_constants P c proof.
Hypothesis whole : every (fun name => integer (p name)) integers.
Hypothesis admitted : all (is_true_at p) (provided c).
Hypothesis granted : assumptions quantity P p.
Hypothesis all_met : every met (obligations P integers c proof).

(** ** Using the obligations *)

Lemma use_once claims given :
  met (once integers c claims given) -> all (is_true_at p) given -> every (sure p) claims.
Proof. exact: use_lemma. Qed.

Lemma known_true : all (is_true_at p) (known proof).
Proof. by case/every_cat: all_met => /(known_hold whole admitted)->. Qed.

Lemma given_at x : all (is_true_at (point_at x)) (provided c ++ known proof).
Proof.
have : all (is_true_at p) (provided c ++ known proof) by rewrite all_cat admitted known_true.
move: constant; rewrite /gives_constants; elim: (_ ++ _) => //= r rs IH.
case/andP=> /andP[fixed_l fixed_r] /IH{}IH /andP[+ /IH ->].
by rewrite andbT /ProgramLanguage.is_true_at !fixed_value.
Qed.

Local Notation T := (nat * seq R)%type.
Implicit Type n : T.

Definition node n := is_state P n.2 && all (is_true_at (point_at n.2)) (region (piece_at n.1)).
Definition lost n := is_lost (piece_at n.1).
Definition leaf_of n := leaf_at quantity (point_at n.2) (by_state (piece_at n.1)).
Definition height f n := value (point_at n.2) (value_of (piece_at n.1) f).

Local Notation moving := (moving quantity P p lost snd).

Lemma node_placed n : node n -> (n.1 < size (pieces proof))%N.
Proof.
by case/andP=> _; apply: contraTltn => beyond; rewrite /Pieces.piece_at nth_default //= absurdE.
Qed.

Lemma at_node n : node n -> exists2 l, leaf_of n = Some l &
  every (sure (point_at n.2)) (range_claims P ++ leaf_claims P c proof (piece_at n.1) l).
Proof.
move=> nn; have /andP[Zx inside] := nn; have := given_at n.2; rewrite all_cat => /andP[given facts].
case/every_cat: all_met => _ /every_cat[_ /every_flatten/every_map each_piece].
have := every_nth (Piece [:: absurd] None [::] Absurd) each_piece (node_placed nn).
move/(@reaches_leaf _ _ _ (point_at n.2)); apply; last by rewrite all_cat facts.
move=> claims tests /(_ _ (state_typed whole Zx))/under_elim + tested; apply.
by rewrite all_cat given.
Qed.

Lemma node_in_range n : node n -> in_range quantity P p n.2.
Proof.
move=> nn; have [_ _ /every_cat[/sure_all inside _]] := at_node nn; case/andP: nn => Zx _.
by apply/(in_rangeP quantity p formed)/andP.
Qed.

Lemma each_function q (claim : function -> relation) f :
  every (sure q) (map claim (functions c)) -> is_needed f -> true_at quantity q (claim f).
Proof.
have : forall fs, every (sure q) (map claim (filter is_needed fs)) ->
    every (fun f => is_needed f -> true_at quantity q (claim f)) fs.
  by elim=> //= g fs IH; case: ifP => _ /= => [[[_ ?] /IH] | /IH].
by move=> /[apply] -[? [? [? [? _]]]]; case: f.
Qed.

Variant sign_spec : comparison -> Prop :=
  Exact : sign_spec Equal | Above : sign_spec AtLeast | Below : sign_spec AtMost.

Lemma sign_first : sign_spec (sign_of First).
Proof. by rewrite /Pieces.sign_of; case: formulas => [|[? [] ?] ?]; constructor. Qed.

(** ** Where the walk stops *)

Definition last_value f x : R :=
  match f with Chance => 1 | Final => earned (prize P) x | _ => 0 end.

Lemma at_stop n : node n -> stops n.2 ->
  (arrived n.2 -> every (defined (point_at n.2)) (enabled n.2 (prize P))) /\
  forall f, is_needed f ->
    compare (sign_of f) (height f n) (if arrived n.2 then last_value f n.2 else 0).
Proof.
case/at_node=> l _ /every_cat[_]; rewrite /ProgramLanguage.stops.
case: l => [to prizes | to avoid | to avoid guards costs next descent] /every_cat[/decided_meets ->].
- case/every_cat=> /reward_earned[sense sum] ends _; split=> // f /(each_function ends).
  by case: f => //; rewrite /= -sum.
- by case/every_cat=> _ ends _; split=> // f /(each_function ends).
by case/every_cat=> /decided_meets ->.
Qed.

Lemma lost_height f n : lost n -> height f n = 0.
Proof. by rewrite /lost /is_lost /height /value_of; case: values. Qed.

Lemma lost_astray n : node n -> lost n -> ~~ arrived n.2.
Proof.
move=> nn ln; apply/negP => there; have [|_ /(_ Chance isT)/esym/eqP] := at_stop nn.
  by apply/orP; left.
by rewrite there lost_height // oner_eq0.
Qed.

(** ** Where it takes a step *)

Definition step x (m : outcome * nat) : R * T :=
  (value (point_at x) (weight m.1), (m.2, after quantity P p x m.1)).

Definition steps n := if leaf_of n is Some (Step _ _ _ _ next _)
  then map (step n.2) (routes (flatten (enabled n.2 (commands P))) next) else [::].

Lemma routed n updates next (q := point_at n.2) (own := map (step n.2) (routes updates next)) :
  is_state P n.2 -> all (sets_integers P integers) updates ->
  every (fun u => assumed u -> defined q (weight u) -> 0 <= value q (weight u)) updates ->
  every (sure q)
    (flatten [seq move_claims P proof (piece_at n.1) one.1 one.2 | one <- paired None updates next]) ->
  [/\ every (fun u => defined q (weight u) /\ 0 <= value q (weight u)) updates,
      [seq m <- [seq (value q (weight u), after quantity P p n.2 u) | u <- updates] | m.1 != 0]
        = [seq (m.1, m.2.2) | m <- own & m.1 != 0]
    & all (fun m => [&& 0 <= m.1, node m.2 & lost n ==> lost m.2]) own].
Proof.
move=> Zx; rewrite {}/own /routes; elim: updates next => //= u updates IH next /andP[Zu /IH{}IH].
case=> given /IH{}IH /every_cat[+ /IH[weights same onward]].
case: (head None next) => [place | [[[sense _] zero] _]] /=; last first.
  by rewrite [value q (weight u)]zero eqxx.
case/every_cat=> /required keeps [weighed /(instance_true (moved_value quantity P p n.2 u)) inside].
have [sense ge0] : defined q (weight u) /\ 0 <= value q (weight u).
  by case: (assumed u) given weighed => given [[sense _] ge0]; split=> //; apply: given.
split=> //; first by case: ifP => //= _; rewrite same.
by rewrite onward ge0 /node /= (after_is_state quantity whole) // inside /lost keeps.
Qed.

Definition weighted_fall f n := \sum_(m <- steps n) m.1 * (height f n - height f m.2).

Definition ranking n :=
  map (value (point_at n.2))
      (if ranked proof then rank (piece_at n.1) else [:: value_of (piece_at n.1) First]).

Definition source_at f n : R :=
  let: (cost, count) := (earned (cost P) n.2, (size (enabled n.2 (commands P)))%:R) in
  match f with
  | Chance | Final => 0
  | First => if has_rates P then cost * height Chance n else count * (cost * height Chance n)
  | Second => let twice := cost * (2%:R * height First n) in
      if has_rates P then twice else count * (twice - cost * cost * height Chance n)
  end.

Lemma some_fall (moves : seq (R * T)) (F : T -> R) y : all (fun m => 0 <= m.1) moves ->
  0 < \sum_(m <- moves) m.1 * (y - F m.2) -> has (fun m => (0 < m.1) && (F m.2 < y)) moves.
Proof.
move=> /allP ge0; rewrite ltNge; apply: contraR => /hasPn none; rewrite big_seq.
rewrite -oppr_ge0 -sumrN; apply: sumr_ge0 => m m_in; rewrite oppr_ge0.
have /nandP[|] := none m m_in; rewrite -leNgt => le.
  by rewrite (@le_anti _ _ m.1 0) ?mul0r // le ge0.
by rewrite mulr_ge0_le0 ?ge0 ?subr_le0.
Qed.

Lemma at_step n : node n -> ~~ stops n.2 ->
  [/\ every (is_command quantity P p n.2) (enabled n.2 (commands P)),
      moves quantity P p n.2 = [seq (m.1, m.2.2) | m <- steps n & m.1 != 0],
      all (fun m => [&& 0 <= m.1, node m.2 & lost n ==> lost m.2]) (steps n)
    & ~~ lost n ->
      [/\ every (defined (point_at n.2)) (enabled n.2 (cost P)),
          forall f, is_needed f -> compare (sign_of f) (weighted_fall f n) (source_at f n)
        & has (fun m => (0 < m.1) && lower (ranking m.2) (ranking n)) (steps n)]].
Proof.
move=> nn going; have /andP[Zx _] := nn; have [l is_leaf /every_cat[_]] := at_node nn.
have /norP[/negbTE missed /negbTE allowed] := going.
case: l is_leaf => [to prizes | to avoid | to avoid guards costs next descent] is_leaf.
- by case/every_cat=> /decided_meets; rewrite missed.
- by case/every_cat=> _ /every_cat[/decided_meets]; rewrite allowed.
case/every_cat=> _ /every_cat[_ /every_cat[/chosen_enabled ->]] /every_cat[sums /every_cat[]].
case/(routed Zx (enabled_set_integers quantity p formed _) (granted (node_in_range nn) going)).
set own := routes _ next; have stepsE : steps n = map (step n.2) own by rewrite /steps is_leaf.
rewrite -stepsE => /every_flatten weights same onward equations; split=> //.
  exact: are_commands.
move=> /negbTE found; move: equations; rewrite [is_lost _]found.
case/every_cat=> /reward_earned[sense cost_value] /every_cat[equations].
set sources := source _ _ _ _ in equations *.
have sourced f : value (point_at n.2) (sources f) = source_at f n.
  rewrite /sources /source /source_at -cost_value -(count_value quantity (point_at n.2) (size _)).
  by case: f; case: (has_rates P).
have solved f : is_needed f -> compare (sign_of f) (weighted_fall f n) (source_at f n).
  move/(each_function equations); rewrite /true_at /= -sourced; congr compare.
  rewrite sum_value /weighted_fall stepsE !big_map.
  by apply: eq_bigr => m _; rewrite /= moved_value.
rewrite /descent_claims /ranking => down; split=> //; case: (ranked proof) down => /=.
  rewrite stepsE -{2}(cat_take_drop descent.1 own) has_map has_cat.
  case: drop => [[/not_absurd] // | m rest [[_ positive] /lowers_lower]].
  rewrite -map_comp (eq_map (moved_value quantity P p n.2 m.1)) => less.
  by apply/orP; right; apply/orP; left; apply/andP.
case/every_cat=> /required above [[_ positive] _].
have : 0 < weighted_fall First n.
  apply: (@lt_le_trans _ _ (source_at First n)); first by rewrite -sourced.
  by case: sign_first above (solved First) => // /[swap] /[apply] //= ->.
have ge0 : all (fun m => 0 <= m.1) (steps n) by apply: sub_all onward => m /andP[].
by move/(some_fall (F := height First) ge0); apply: sub_has => m /andP[-> less]; apply/orP; left.
Qed.

(** ** The walk on the nodes *)

Lemma followed : follows quantity P p node lost snd steps.
Proof.
split=> [n nn /(at_step nn)[] // | n m nn /(at_step nn)[_ _ /allP onward _] |]; last exact: lost_astray.
by case/onward/and3P=> ? ? /implyP.
Qed.

Definition nodes := [seq (place, x) | place <- iota 0 (size (pieces proof)), x <- box quantity P p].

Lemma walk : descends node moving steps ranking nodes.
Proof.
split=> [n nn | n m nn /andP[_ /(closed followed nn)] /[apply] -[] // | n nn /andP[found]].
  rewrite [n]surjective_pairing; apply: (allpairs_f (fun place x => (place, x))).
    by rewrite mem_iota /= add0n node_placed.
  exact: (in_box formed whole (node_in_range nn)).
by case/(at_step nn) => _ _ _ /(_ found)[].
Qed.

Lemma solved f source : is_needed f -> (forall n, node n -> moving n -> source_at f n = source n) ->
  obeys quantity P p node lost snd steps (sign_of f) (height f) (last_value f) source.
Proof.
move=> needed same n nn; case: ifP => [mn | /nandP[] /negPn].
- by have /andP[found /(at_step nn)[_ _ _ /(_ found)[_ falls _]]] := mn; rewrite -same //; apply: falls.
- move=> ln; rewrite lost_height // (negbTE (lost_astray nn ln)).
  by case: (f) => //; case: sign_first => /=.
by case/(at_stop nn) => _; apply.
Qed.

Lemma outflow_count n : node n -> ~~ stops n.2 -> has_rates P = false ->
  outflow steps n = (size (enabled n.2 (commands P)))%:R.
Proof.
move=> nn going no_rates; rewrite -(total_outflow followed) //; have [+ _ _ _] := at_step nn going.
exact: total_count.
Qed.

Local Notation is_expectation := (is_expectation quantity P p node snd).

Lemma solved_chance : solves quantity P p node lost snd steps (height Chance) (fun=> 1) (fun=> 0).
Proof. exact: (@solved Chance). Qed.

Definition mean_source n := outflow steps n * (stay_mean quantity P p n.2 * height Chance n).

Lemma solved_first : is_needed First ->
  obeys quantity P p node lost snd steps (sign_of First) (height First) (fun=> 0) mean_source.
Proof.
move/solved; apply=> n nn mn; have /andP[_ going] := mn; rewrite /mean_source /source_at /stay_mean.
case: ifP => [_ | /(outflow_count nn going) -> //].
rewrite (total_outflow followed nn going) mulrA [outflow _ _ * _]mulrC.
by rewrite divfK ?gt_eqF ?(outflow_gt0 walk).
Qed.

Lemma is_chance : is_expectation (@moment0 R) (height Chance).
Proof. exact: (at_the_end followed walk solved_chance). Qed.

Lemma is_final : is_needed Final -> is_expectation (fun=> earned (prize P)) (height Final).
Proof. by move=> needed; apply: (at_the_end followed walk); apply: (solved needed). Qed.

Lemma is_first : sign_of First = Equal ->
  is_needed First -> is_expectation (moment1 quantity P p) (height First).
Proof. by move=> exact /solved_first; rewrite exact => /(first_moment followed walk solved_chance). Qed.

Lemma is_potential n : is_needed First -> node n -> exists2 mean,
  is_expectation (moment1 quantity P p) mean & compare (sign_of First) (height First n) (mean n).
Proof.
move=> /solved_first potential nn; have [mean solved] := solvable walk (fun=> 0) mean_source.
have [under over] := solves_both solved; case: sign_first potential => potential.
- by exists (height First) => //; apply: (first_moment followed walk solved_chance).
all: exists mean; first exact: (first_moment followed walk solved_chance).
  exact: (obeys_le walk under potential).
exact: (obeys_le walk potential over).
Qed.

Lemma is_second : sign_of First = Equal ->
  is_needed First -> is_needed Second -> is_expectation (moment2 quantity P p) (height Second).
Proof.
move=> exact /solved_first; rewrite exact => first /solved second.
apply: (second_moment followed walk solved_chance first).
apply: second => n nn mn; have /andP[_ going] := mn; rewrite /source_at /stay_variance /stay_mean.
have /lt0r_neq0 := outflow_gt0 walk nn mn; rewrite (total_outflow followed nn going).
case: (has_rates P) (outflow_count nn going) => [_ | <- //].
all: move: (outflow _ _) (earned _ _) (height First n) (height Chance n) => w a b d w_neq0.
  by field.
by ring.
Qed.

(** ** From the start *)

Definition from_start place f := substitute (at_start P) (value_of (piece_at place) f).

Lemma at_the_start : exists2 place, node (place, start quantity P p) &
  every (fun f => every (sure p)
           (read_off (sign_of First) (from_start place) f)) (formulas c).
Proof.
case/every_cat: all_met => _ /every_cat[/(reaches_leaf use_once)/(_ known_true)[place _ +] _].
case/every_cat=> /(instance_true (start_value quantity P p)) inside /every_flatten/every_map.
by exists place; rewrite // /node (start_is_state quantity formed whole).
Qed.

Theorem chain : is_chain quantity P p.
Proof.
have [place first _] := at_the_start.
move=> x /(leads_to_node followed)/(_ first erefl)[n [nn <- _]]; split.
- exact: node_in_range.
- by case/(at_step nn).
- case/(at_step nn) => _ _ _ + y /(leads_to_node followed)/(_ nn erefl)[k [nk <- keeps]] there.
  by case=> //; apply: contraL there => /keeps/(lost_astray nk).
by move=> there; have [|+ _] := at_stop nn; [apply/orP; left | apply].
Qed.

Lemma formula_exact place what s v : node (place, start quantity P p) -> sign_of First = Equal ->
  (forall g, reads g what -> is_needed g) ->
  every (sure p) (read_exactly (from_start place) (Formula what s v)) ->
  defined p v /\ measures quantity P p what (value p v).
Proof.
move=> nn exact needs claims.
have := fun one two => is_second exact one two nn; have := fun one => is_first exact one nn.
have := fun one => is_final one nn; have := is_chance nn.
move: claims; rewrite /read_exactly /from_start /height /= -!start_value.
move: (substitute _ (value_of _ Chance)) (substitute _ (value_of _ First)) => t0 t1.
move: (substitute _ (value_of _ Second)) (substitute _ (value_of _ Final)) => t2 t3 claims m0 m3 m1 m2.
case: what needs claims => /= needs; rewrite /Leaves.sure /meaningful /true_at /=.
all: rewrite -?[(int_of_Z 1)%:~R]/(1 : R) -?[(int_of_Z 0)%:~R]/(0 : R).
- by case=> -[[? _] ->].
5: by case=> -[_ sure] [[[? _] ->] _]; rewrite sure in m0; do 2!split=> //; apply/m3/(needs Final).
all: have {}m1 := m1 (needs First isT); have {}m2 := m2 (needs First isT).
all: case=> -[_ chance] [[[[? _] _] E] _]; split=> //.
- by rewrite chance mulr1 in m0 E; rewrite E.
- rewrite chance !mulr1 in m0 E.
  by exists (value p t1), (value p t2); split=> //; apply/m2/(needs Second).
- by exists (value p t0), (value p t1); split=> //; rewrite -E mulfK.
exists (value p t0), (value p t1), (value p t2); split=> //; first exact/m2/(needs Second).
apply: (mulIf (mulf_neq0 chance chance)); rewrite E.
by move: (value p t0) (value p t1) (value p t2) chance => x y z x_neq0; field.
Qed.

Lemma formula_bound place s v : node (place, start quantity P p) -> is_needed First ->
  sign_of First = side s -> s <> Unequal ->
  every (sure p) [:: Relation (from_start place Chance) Equal (Num (Zpos 1));
                     Relation (from_start place First) s v] ->
  formula_holds quantity P p (Formula Mean s v).
Proof.
move=> nn /is_potential/(_ nn)[mean /(_ _ nn) is_mean] + same; rewrite same => between signed.
case=> -[_ certain] [[[_ sense] beyond] _]; split=> //; exists (mean (place, start quantity P p)).
move: certain beyond; rewrite /true_at /= !start_value => certain beyond.
split; first by split=> //; have := is_chance nn; rewrite /height /= certain.
case: s {same sense} signed between beyond => //= _; first by move=> <-.
- exact: le_lt_trans.
- exact: le_trans.
- by move=> /[swap]; apply: lt_le_trans.
by move=> /[swap]; apply: le_trans.
Qed.

Theorem formulas_hold : every (formula_holds quantity P p) (formulas c).
Proof.
have [place nn] := at_the_start.
have : forall g, has (fun f => reads g (measured f)) (formulas c) -> is_needed g by case.
move E : (sign_of First) => own.
elim: (formulas c) => // -[what s v] rest IH read [claims /IH later]; split=> {IH}; last first.
  by apply: later => g by_rest; apply/read/orP; right.
have needs g : reads g what -> is_needed g by move=> by_this; apply/read/orP; left.
move: claims {read later}; rewrite /read_off [compared _]/= [measured _]/=.
case: own E => E; case: s E => E; try by case=> /not_absurd.
  by case/(formula_exact nn E needs) => sense measured; split=> //; exists (value p v).
all: case: what needs => needs; try by case=> /not_absurd.
all: exact: (formula_bound nn (needs First isT)).
Qed.

End OneCase.

Section Rule.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).

Theorem by_first_step P integers c proof lemmas :
  let needed := obligations P integers c proof in
  (map comparisons lemmas,
   [&& all2 serves lemmas needed, well_formed P integers & gives_constants P c proof])
    = (map comparisons needed, true) ->
  every (holds quantity) lemmas -> case_holds quantity P integers c.
Proof.
move=> needed /pair_equal_spec[same /and3P[served formed constant]] /(lemmas_meet same served).
move=> all_met p whole; have /every_cat[_ /every_cat[/has_a_leaf[claims [tests]] + _]] := all_met.
move/(_ p whole); rewrite /under foldr_cat => /under_intro; apply=> admitted granted; split.
  exact: (chain formed constant whole admitted granted all_met).
exact: (formulas_hold formed constant whole admitted granted all_met).
Qed.

End Rule.
