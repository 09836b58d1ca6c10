(** * Definition 18: two classes of letters, and a random target

    The eigenvectors of the basic walk are products over the sites. Those that see
    only the classes give the time, as the rows of Z do on the cube. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Definitions Chains.Hitting Walks.Strings Walks.Basic.
From ExactHM Require Import Walks.BasicTime Walks.BasicHitting Walks.CubeTimes Walks.Fourier.
From ExactHM Require Import Walks.PowerTimes.
From ExactHM Require Statements.

Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma sum_products {R : comRingType} {A : finType} {N} (f : 'I_N -> A -> R) :
  \sum_(x : N.-tuple A) \prod_i f i (tnth x i) = \prod_i \sum_a f i a.
Proof.
rewrite bigA_distr_bigA (reindex (fun g : {ffun 'I_N -> A} => [tuple g i | i < N])) /=.
  by apply: eq_bigr => g _; apply: eq_bigr => i _; rewrite tnth_mktuple.
exists (fun x => [ffun i => tnth x i]) => [g _|x _].
- by apply/ffunP => i; rewrite ffunE tnth_mktuple.
- by apply: eq_from_tnth => i; rewrite tnth_mktuple ffunE.
Qed.

Lemma sum_cube_times (R : archiRealFieldType) N : (0 < N)%N ->
  \sum_(d < N.+1) 'C(N, d)%:R * Statements.cube_time R N d =
  2%:R ^+ N * \sum_(l : bits N | ones l != 0%N) N%:R / (2%:R * (ones l)%:R).
Proof.
move=> some_site; pose zeros := word N xpred0.
transitivity (\sum_(x : bits N) distance_time N 1 (distance x zeros) : R).
  rewrite [RHS](partition_big (fun x => @Ordinal N.+1 _ (distance_le x zeros)) predT) //=.
  apply: eq_bigr => d _; rewrite cube_timeE mulr_natl -(sum_at_distance zeros).
  by apply: eq_big => // x /eqP->.
under eq_bigr do rewrite cube_spectral_time // spectral_timeE.
rewrite exchange_big mulr_sumr; apply: eq_bigr => l nonconstant /=.
rewrite -mulr_suml /Statements.lambda subKr invf_div; congr (_ * _).
have := Z_orthogonal R l zeros; rewrite -ones_eq0 (negPf nonconstant) mulr0 => orthogonal.
rewrite sumrB sumr_const card_bits natrX -[RHS]subr0 -[X in _ = _ - X]orthogonal; congr (_ - _).
by apply: eq_bigr => x _; rewrite (Z_sym _ zeros) !Z_zeros.
Qed.

Section Classes.
Variables (R : archiRealFieldType) (A : finType) (class : A -> bool) (N : nat).
Hypotheses (some_site : (0 < N)%N) (both : forall b, exists a, class a = b).
Implicit Types (x y : N.-tuple A) (l : bits N).
Let s : R := #|A|%:R.

Lemma two_letters : (1 < #|A|)%N.
Proof.
have [[a class_a] [b class_b]] := (both true, both false).
by apply/card_gt1P; exists a, b; split=> //; apply: contraFneq class_b => <-.
Qed.

(** The indicator of a class, scaled to the mean 1, less that mean. *)
Let members b : R := \sum_a (class a == b)%:R.
Let centred b a : R := (class a == b)%:R / members b * s - 1.

Lemma sum_share b : \sum_a (class a == b)%:R / members b = 1.
Proof.
have [a /eqP class_a] := both b.
by rewrite -mulr_suml divff // /members -natr_sum pnatr_eq0 (bigD1 a) // class_a.
Qed.

Lemma sum_centred b : \sum_a centred b a = 0.
Proof. by rewrite sumrB -mulr_suml sum_share mul1r sumr_const subrr. Qed.

Lemma sum_centred_own : \sum_a centred (class a) a = s.
Proof.
rewrite sumrB -mulr_suml sumr_const.
pose share b a := (class a == b)%:R / members b.
rewrite (eq_bigr (fun a => share true a + share false a)) /share.
  by rewrite big_split /= !sum_share mulrDl mul1r addrK.
by move=> a _; case: (class a); rewrite /= mul0r ?addr0 ?add0r.
Qed.

Let factor l y i a := if tnth l i then centred (class (tnth y i)) a else 1.
Let mode l y x := \prod_i factor l y i (tnth x i).
Let wait l : R := N%:R * (s - 1) / (s * (ones l)%:R).

Lemma sum_factor l y i : \sum_a factor l y i a = s * (1 - (tnth l i)%:R).
Proof.
rewrite /factor; case: (tnth l i); first by rewrite sum_centred subrr mulr0.
by rewrite sumr_const subr0 mulr1.
Qed.

Lemma ones_tnth l : ones l = (\sum_i tnth l i)%N.
Proof. by rewrite ones_nth; apply: eq_bigr => i _; rewrite (tnth_nth false). Qed.

Lemma mode_scales l y : scales (basic A N) (mode l y) (1 - (wait l)^-1).
Proof.
move=> x; have site i : \sum_(c | c != tnth x i) mode l y (replaced i c x) =
                        (s - 1 - s * (tnth l i)%:R) * mode l y x.
  pose others := \prod_(j | j != i) factor l y j (tnth x j).
  have modeE c : mode l y (replaced i c x) = factor l y i c * others.
    rewrite /mode (bigD1 i) // tnth_mktuple eqxx; congr (_ * _).
    by apply: eq_bigr => j /andP[_ /negPf other]; rewrite tnth_mktuple other.
  rewrite (eq_bigr _ (fun c _ => modeE c)) -mulr_suml /mode (bigD1 i) // -/others mulrA.
  have := sum_factor l y i; rewrite (bigD1 (tnth x i)) //= => /(canRL (addKr _))->.
  by rewrite /factor; case: (tnth l i) => /=; ring.
rewrite basic_mean (eq_bigr _ (fun i _ => site i)) -mulr_suml mulrAC; congr (_ * _).
rewrite sumrB sumr_const card_ord -mulr_sumr -natr_sum -ones_tnth invf_div natrM -subn1.
rewrite natrB ?(ltnW two_letters) // -/s -[_ *+ N]mulr_natl mulrBl divff //.
by rewrite mulf_neq0 // ?subr_eq0 ?pnatr_eq1 ?pnatr_eq0 gtn_eqF ?two_letters.
Qed.

Lemma mode_constant y x : mode (word N xpred0) y x = 1.
Proof. by apply: big1 => i _; rewrite /factor tnth_word. Qed.

Lemma same_classes x y :
  (map class x == map class y) = [forall i, class (tnth x i) == class (tnth y i)].
Proof.
rewrite -[LHS]/([tuple of map class x] == [tuple of map class y]) eqEtuple.
by apply: eq_forallb => i; rewrite !tnth_map.
Qed.

(** The modes add up to a multiple of the target's indicator. *)
Lemma sum_modes y x : map class x != map class y ->
  \sum_(l : bits N | ones l != 0%N) mode l y x = -1.
Proof.
rewrite same_classes => /forallPn[i /negPf differ]; apply: (addrI 1); rewrite subrr.
under eq_bigl do rewrite ones_eq0.
rewrite -{1}(mode_constant y x) -(@bigD1 _ _ _ _ _ predT (fun l => mode l y x)) //.
rewrite (sum_products (fun i b => if b then centred (class (tnth y i)) (tnth x i) else 1)).
by rewrite (bigD1 i) // big_bool /= subrK differ !mul0r.
Qed.

Definition class_time x y := \sum_(l : bits N | ones l != 0%N) (mode l y y - mode l y x) * wait l.

Lemma class_time_mean x y :
  mean_hitting_time (basic A N) (fun z => map class z == map class y) x (class_time x y).
Proof.
have chain := basic_stochastic R some_site two_letters.
move: x; apply: (first_step_mean chain (basic_reaches R (y := y) _)) => // x; case: ifPn.
  rewrite same_classes => /eqfunP same; apply: big1 => l _.
  rewrite [mode l y x](_ : _ = mode l y y).
    by rewrite subrr mul0r.
  by apply: eq_bigr => i _; rewrite /factor /centred same.
move/sum_modes/(canLR (@opprK _)) <-; under [X in _ = _ + X]eq_bigr do rewrite mulr_sumr.
rewrite exchange_big -sumrN -big_split; apply: eq_bigr => l nonconstant /=.
under eq_bigr do rewrite mulrA mulrBr.
rewrite -mulr_suml sumrB average_const // mode_scales; field.
by rewrite !mulf_neq0 ?invr_eq0 ?mulf_neq0 ?subr_eq0 ?pnatr_eq1 ?pnatr_eq0 //
  gtn_eqF ?two_letters ?(ltnW two_letters).
Qed.

Lemma sum_class_time :
  \sum_y \sum_x class_time x y = s ^+ N * s ^+ N * \sum_(l : bits N | ones l != 0%N) wait l.
Proof.
under eq_bigr do rewrite exchange_big.
rewrite exchange_big mulr_sumr; apply: eq_bigr => l nonconstant /=.
have centred_mode y : \sum_x mode l y x = 0.
  move: nonconstant; rewrite ones_tnth sum_nat_eq0 => /forallPn[i]; rewrite /= eqb0 negbK => set.
  by rewrite (sum_products (factor l y)) (bigD1 i) //= sum_factor set subrr mulr0 mul0r.
under eq_bigr do rewrite -mulr_suml sumrB centred_mode subr0 sumr_const card_tuple -mulr_natr natrX.
rewrite -!mulr_suml (sum_products (fun i a => if tnth l i then centred (class a) a else 1)).
congr (_ * _ * _); rewrite -[X in _ ^+ X]card_ord -prodr_const; apply: eq_bigr => i _.
by case: (tnth l i); rewrite ?sum_centred_own ?sumr_const.
Qed.

End Classes.

(** Proof. Fix the target $y$. At site $i$, let $f_i$ be the indicator of the class of $y_i$ divided
    by its mean, less 1. For a set $S$ of sites, the product $f_S$ of these is an eigenvector of the
    walk, for $\lambda_S = 1 - s|S|/(N(s - 1))$. The sum of all $f_S$ is 0 off the target's classes.
    So the time from $x$ is the solution of the first-step equations
      $$\sum_{S \neq \emptyset} \frac{f_S(y) - f_S(x)}{1 - \lambda_S}.$$
    The average of $f_S(x)$ over $x$ is 0. That of $f_S(y)$ over $y$ is 1, since there are two
    classes. This leaves the sum of $N(s - 1)/(s|S|)$, and for $s = 2$ that is the simple walk's. *)
Theorem definition_18_random_target (R : archiRealFieldType) :
  Statements.definition_18_random_target R.
Proof.
move=> A class N some_site both s; exists (class_time R A class N); first exact: class_time_mean.
have s_neq0 : s != 0 by rewrite pnatr_eq0 -lt0n ltnW // (two_letters _ _ both).
rewrite sum_class_time // sum_cube_times // mulrC mulKf ?mulf_neq0 ?expf_neq0 //.
rewrite -mulrA (mulrC (2%:R ^+ N)) mulfK ?expf_neq0 ?pnatr_eq0 // mulr_sumr.
by apply: eq_bigr => l nonconstant; rewrite -/s; field; rewrite s_neq0 pnatr_eq0 nonconstant.
Qed.
