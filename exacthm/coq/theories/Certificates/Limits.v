(** * Limits, and conditions that admit large sizes

    The exporter follows a ray on which the size grows with a time t. There each
    condition is a quotient of sums of terms c b^t t^n, and each such sum takes
    the sign of its fastest growing term. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Certificates.Language Certificates.Integers Certificates.Operations.
From ExactHM Require Import Certificates.Signs Certificates.Reading.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

(** The rate (b, n) stands for b^t t^n. *)
Definition slower (b : positive) (n : nat) (b' : positive) (n' : nat) :=
  Pos.ltb b b' || Pos.eqb b b' && (n < n').

Definition rate (b : positive) n t := Pos.to_nat b ^ t * t ^ n.

(** One term of the binomial expansion of (b + 1)^(t + k) is enough. *)
Lemma power_below_exponential b k t : b ^ t * t ^ k <= k`! * b.+1 ^ k * b.+1 ^ t.
Proof.
have falling : t ^ k <= (t + k) ^_ k.
  by elim: k => // k IH; rewrite addnS ffactSS expnS leq_mul // -addnS leq_addr.
have one_term : 'C(t + k, k) * b ^ t <= b.+1 ^ (t + k).
  have k_in : k < (t + k).+1 by rewrite ltnS leq_addl.
  by rewrite -[b.+1]addn1 expnDn (bigD1 (Ordinal k_in)) //= addnK exp1n muln1 leq_addr.
apply: leq_trans (leq_mul (leqnn _) falling) _.
by rewrite -bin_ffact mulnA mulnC -mulnA leq_mul // -expnD [k + t]addnC mulnC.
Qed.

Lemma slower_by_a_factor b n b' n' :
  slower b n b' n' -> exists C, forall t, 0 < t -> t * rate b n t <= C * rate b' n' t.
Proof.
case/orP=> [/Pos.ltb_lt/Pos2Nat.inj_lt/ssrnat.ltP b_lt | /andP[/Pos.eqb_eq <- n_lt]]; last first.
  by exists 1 => t t_gt0; rewrite mul1n mulnCA -expnS leq_mul // leq_pexp2l.
exists (n.+1`! * (Pos.to_nat b).+1 ^ n.+1) => t t_gt0; rewrite mulnCA -expnS.
apply: leq_trans (power_below_exponential _ _ _) (leq_mul (leqnn _) _).
by rewrite -[X in X <= _]muln1 leq_mul ?leq_exp2r // expn_gt0 t_gt0.
Qed.

Local Open Scope ring_scope.

Section Growth.
Variable R : archiRealFieldType.
Implicit Types (P Q : R -> Prop) (c : R).

Definition eventually P : Prop := exists start : nat, forall t, (start <= t)%N -> P t%:R.

Lemma eventually_true : eventually (fun=> True).
Proof. by exists 0%N. Qed.

Lemma eventually_both P Q : eventually P -> eventually Q -> eventually (fun t => P t /\ Q t).
Proof.
move=> [a fromP] [b fromQ]; exists (maxn a b) => t.
by rewrite geq_max => /andP[/fromP ? /fromQ].
Qed.

Lemma eventually_above x c : 0 < c -> eventually (fun t => x < t * c).
Proof.
move=> c_gt0; exists (Num.bound `|x / c|) => t; rewrite -(ler_nat R) -ltr_pdivrMr //.
exact/lt_le_trans/(le_lt_trans (ler_norm _))/archi_boundP.
Qed.

(** A sum of terms c b^t t^n, each given by c, b and n. *)
Inductive expansion := NoTerms | Term of R & positive & nat & expansion.

Fixpoint at_time (e : expansion) (t : R) : R :=
  if e is Term c b n rest then
    add (mul (mul c (power (num R (Zpos b)) t)) (power t (num R (Z.of_nat n)))) (at_time rest t)
  else zero.

Lemma at_timeE c b n e t : at_time (Term c b n e) t%:R = c * (rate b n t)%:R + at_time e t%:R.
Proof. by rewrite /= num_nat num_positive !power_nat natrM !natrX mulrA. Qed.

Fixpoint all_slower (e : expansion) b' n' : bool :=
  if e is Term _ b n rest then slower b n b' n' && all_slower rest b' n' else true.

Lemma negligible e b n : all_slower e b n ->
  exists C, forall t, (0 < t)%N -> t%:R * `|at_time e t%:R| <= C * (rate b n t)%:R.
Proof.
elim: e => [_ | c b' n' e IH /andP[/slower_by_a_factor[D first] /IH[C rest]]].
  by exists 0 => t _; rewrite normr0 mulr0 mul0r.
exists (`|c| * D%:R + C) => t t_gt0; rewrite at_timeE.
apply: le_trans (ler_wpM2l (ler0n _ _) (ler_normD _ _)) _.
rewrite mulrDr mulrDl lerD ?rest // normrM normr_nat mulrCA -mulrA -!natrM.
by rewrite ler_wpM2l // ler_nat first.
Qed.

Lemma dominant_term s c b n e : all_slower e b n = true -> within s NonZero = true ->
  signed s c -> eventually (fun t => signed s (at_time (Term c b n e) t)).
Proof.
move=> /negligible[C small] strict sc.
have /NonZeroP c0 := signed_within strict sc.
have [|start late] := @eventually_above C `|c|; first by rewrite normr_gt0.
exists start.+1 => t t_late; have t_gt0 : (0 < t)%N by apply: leq_trans t_late.
have rate_gt0 : 0 < (rate b n t)%:R :> R.
  by rewrite ltr0n muln_gt0 !expn_gt0 t_gt0 (introT ssrnat.ltP (Pos2Nat.is_pos b)).
have : `|at_time e t%:R| < `|c| * (rate b n t)%:R.
  rewrite -(@ltr_pM2l _ t%:R) ?ltr0n //; apply: le_lt_trans (small t t_gt0) _.
  by rewrite mulrA ltr_pM2r // late // ltnW.
rewrite at_timeE ltr_norml; move: sc c0; rewrite /signed.
case: (ltrgt0P c) => // _ sc _ /andP[].
- by rewrite -subr_gt0 opprK addrC; case: ltrgt0P.
- by move=> _; rewrite mulNr -subr_lt0 opprK addrC; case: ltrgt0P.
Qed.

End Growth.

Section Limits.
Variables (R : archiRealFieldType) (quantity : string -> seq R -> R).
Variables (s : statement) (l : limit).
Implicit Types p q : point R.

Local Notation premises := (premises quantity s).

Definition fixed_values p : seq R := map p (fixed l).

(** Points that meet the conditions, with these fixed values, have arbitrarily large sizes. *)
Definition unbounded (values : seq R) : Prop :=
  forall large, exists q,
    [/\ all_of (premises q), fixed_values q = values & large <= q (size_name l)].

(** [far] says that the signs along the ray have settled. *)
Lemma along_ray values (ray : R -> point R) (far : R -> Prop) start slope :
  signed Positive slope -> eventually far ->
  (forall t, integer t -> far t ->
     all_of [:: fixed_values (ray t) = values, ray t (size_name l) = add start (mul slope t)
              & premises (ray t)]) ->
  unbounded values.
Proof.
move=> /PositiveP slope_gt0 is_far on_ray large.
have [t /(_ t (leqnn t))[t_far t_large]] :=
  eventually_both is_far (eventually_above (large - start) slope_gt0).
have [same [size met]] := on_ray _ (integer_nat R t) t_far.
by exists (ray t%:R); split; rewrite // size -lerBlDl ltW // [mul _ _]mulrC.
Qed.

Definition sides (slack : R) (c : comparison) (error : R) : seq Prop :=
  let upper := signed NonPositive (error ⊖ slack) in
  let lower := signed NonNegative (error ⊖ opp slack) in
  match c with
  | Equal => [:: upper; lower] | AtMost => [:: upper] | AtLeast => [:: lower] | _ => [:: False]
  end.

Lemma sides_up_to slack more c error :
  slack <= more -> all_of (sides slack c error) -> up_to more c error.
Proof.
have upper : signed NonPositive (error ⊖ slack) -> slack <= more -> error <= more.
  by move/NonPositiveP; rewrite subr_le0; apply: le_trans.
have lower : signed NonNegative (error ⊖ opp slack) -> slack <= more -> - more <= error.
  move/NonNegativeP; rewrite subr_ge0 => above wider.
  by apply: le_trans above; rewrite -subr_ge0 opprK addrC subr_ge0.
move=> wider; case: c => /= -[] //; first by move=> /upper + [/lower]; rewrite ler_norml => -> // ->.
  by move=> /upper ->.
by move=> /lower ->.
Qed.

Definition bounds q (scaled : R -> R) (slack : R) : Prop :=
  all_of (flatten (map (both_need quantity q) (claims s))) /\
  all_of (flatten [seq sides slack (sign c) (scaled (gap quantity q c)) | c <- claims s]).

Lemma bounds_nearly q scaled scale slack more : (forall x, scaled x = scale * x) -> slack <= more ->
  bounds q scaled slack -> nearly quantity s q scale more.
Proof.
move=> scaling wider; rewrite /bounds /nearly; elim: (claims s) => //= c rest IH.
case=> /all_of_cat[/both_needP sense senses] /all_of_cat[/(sides_up_to wider) close others].
by split; [rewrite -scaling | apply: IH].
Qed.

(** What a certificate shows. The bound, and the size from which it holds, are functions of the
    fixed values alone, but that the size may also depend on the [e] that is to be beaten. *)
Definition settles (bound start : seq R -> R) q : Prop :=
  let size := q (size_name l) in let values := fixed_values q in
  let from values (P : Prop) := signed NonNegative (size ⊖ start values) -> P in
  let beats slack :=
    forall e, signed Positive (e ⊖ num R 0) -> from (e :: values) (bounds q id (slack e)) in
  match manner l with
  | Order k => from values (bounds q (mul (power size (num R (Z.of_nat k)))) (bound values))
  | BigO g => from values
      (all_of (needs quantity q g) /\ bounds q id (mul (bound values) (read quantity q g)))
  | Converges => beats id
  | Diverges => beats (fun M => opp M)
  end.

Lemma fixed_valuesP p q :
  fixed_values q = fixed_values p <-> every (fun name => q name = p name) (fixed l).
Proof. by rewrite /fixed_values; elim: (fixed l) => //= name rest <-; split=> -[-> ->]. Qed.

Theorem limit_intro (example : point R) (bound start : seq R -> R) :
  in_the_limit s = Some l ->
  (forall p, makes_sense quantity (Statement [::] (conditions s) (integers s) None) p) ->
  all_of (premises example) ->
  (forall p, given (premises p) (unbounded (fixed_values p))) ->
  (forall q, given (premises q) (settles bound start q)) ->
  holds quantity s.
Proof.
rewrite /holds => -> sense /premisesP met grows settled.
split=> [p | ]; first by have /makes_senseP := sense p.
split=> [|p /premisesP p_met]; first by exists example.
split=> [large | ].
  by have /givenP/(_ p_met large)[q [/premisesP ? /fixed_valuesP ? ?]] := grows p; exists q.
have {}settled q : admits quantity s q -> settles bound start q.
  by move=> /premisesP q_met; have /givenP/(_ q_met) := settled q.
have reached (x y : R) : y <= x -> signed NonNegative (x ⊖ y).
  by rewrite -subr_ge0 => /NonNegativeP.
have positive (e : R) : 0 < e -> signed Positive (e ⊖ num R 0).
  by move=> e_gt0; apply/PositiveP; rewrite subr_gt0.
have unscaled (x : R) : x = 1 * x by rewrite mul1r.
move: settled; rewrite /settles; case: manner => [k | g | | ] settled.
- exists (bound (fixed_values p)), (start (fixed_values p)).
  move=> q [/settled close /fixed_valuesP <-] /reached/close.
  by apply: bounds_nearly => // x; rewrite num_nat power_nat.
- exists `|bound (fixed_values p)|, (start (fixed_values p)).
  move=> q [/settled close /fixed_valuesP <-] /reached/close[/needsP g_defined within].
  by split=> //; apply: bounds_nearly unscaled _ within; rewrite -normrM ler_norm.
- move=> e /positive e_gt0; exists (start (e :: fixed_values p)).
  move=> q [/settled close /fixed_valuesP <-] /reached/(close e e_gt0).
  exact: bounds_nearly unscaled _.
- move=> e /positive e_gt0; exists (start (e :: fixed_values p)).
  move=> q [/settled close /fixed_valuesP <-] /reached/(close e e_gt0).
  exact: bounds_nearly unscaled _.
Qed.

End Limits.
