(** * The other statements about walks that make several moves in a step *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From ExactHM Require Import Compatibility Definitions Chains.Hitting Chains.Laws Chains.Stationary.
From ExactHM Require Import Walks.Strings Walks.Cube Walks.CubeLaws Walks.CubeTimes Walks.BasicTime.
From ExactHM Require Import Walks.BasicHitting Walks.SwitchParities Walks.Powers Walks.PowerTimes.
From ExactHM Require Import Walks.Fourier Walks.FourierSpectra Walks.FourierHitting Walks.OneToK.
From ExactHM Require Statements.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** Proof. Split the lists of $i$ sites by their first site. That gives the recursion $P^i = P \cdot
    P^{i-1}$ for the chance that $i$ flips lead from $x$ to $y$. *)
Theorem equation_17 (R : archiRealFieldType) : Statements.equation_17 R.
Proof.
move=> N k x y some_site /=; rewrite [RHS]mulr_suml; apply: eq_bigr => t _.
rewrite -!mulr_suml; congr (_ / _); elim: t x => [|t IH] x.
  by rewrite (big_pred1 [tuple]) ?divr1 // => sites; rewrite [sites]tuple0.
rewrite lawS cube_mean exprSr invfM mulrA; congr (_ / _); under [RHS]eq_bigr do rewrite -IH.
rewrite -mulr_suml pair_bigA (reindex (fun p : 'I_N * t.-tuple 'I_N => [tuple of p.1 :: p.2])) //=.
exists (fun s => (thead s, [tuple of behead s])) => [[i s] _|s _]; last by rewrite [RHS]tuple_eta.
by congr pair; apply: val_inj.
Qed.

(** Proof. Each move keeps the uniform law, and so does any mixture of them. Every string leads to
    every other, so there is no second stationary law. *)
Theorem section_3_1_4_stationary (R : archiRealFieldType) : Statements.section_3_1_4_stationary R.
Proof.
move=> N k p fits; have /andP[k_gt0 /(leq_trans k_gt0) some_site] := fits.
have uniform : stationary (one_to_k N k) (fun=> 1 / 2%:R ^+ N : R).
  have kept t := stationary_steps t (cube_uniform_stationary R some_site).
  split=> [|y]; first by case: (kept 0%N).
  under eq_bigr do rewrite mulrA mulr_sumr; rewrite -mulr_suml exchange_big /=.
  under eq_bigr => t _ do rewrite (kept t).2.
  by rewrite sumr_const_nat subn1 -[X in X / k%:R]mulr_natr mulfK // pnatr_eq0 -lt0n.
have /reaches1 to_zeros := one_to_k_reaches R fits (word N xpred0).
have unique := stationary_unique (one_to_k_stochastic R fits) to_zeros.
split=> [/unique same x|/fsym same]; last exact: eq_stationary same uniform.
by rewrite same -(unique _ uniform).
Qed.

(** Proof. It is at most $k$ moves, and each changes the distance by 1. *)
Theorem remark_11 (R : archiRealFieldType) : Statements.remark_11 R.
Proof.
move=> N k x y far; rewrite /one_to_k big_nat big1 ?mul0r // => t few.
by apply: contraTeq far => /law_distance; lia.
Qed.

(** Proof. It may be two moves that flip the same bit. *)
Theorem remark_11_loops (R : archiRealFieldType) : Statements.remark_11_loops R.
Proof.
move=> N k x /andP[k_gt1 /(leq_trans (ltnW k_gt1)) some_site].
have possible t := step_ge0 (law_stochastic t (cube_stochastic R some_site)) x x.
rewrite divr_gt0 ?ltr0n 1?ltnW // big_ltn 1?ltnW // big_ltn // addrCA.
apply: ltr_wpDr; first by apply: addr_ge0 (possible 1%N) _; apply: sumr_ge0.
by have := law_two_flips R 0 x some_site some_site; rewrite flippedK.
Qed.

(** Proof. Each move multiplies the vector by its eigenvalue, and a step is $i$ moves with chance
    $1/k$ for each $i$ from 1 to $k$. *)
Theorem equation_18 (R : archiRealFieldType) : Statements.equation_18 R.
Proof. by move=> N k m v; apply: one_to_k_scales. Qed.

(** Proof. By Equation 18 the columns of $Z$ are eigenvectors, and only the constant one has the
    eigenvalue 1. The proof of Theorem 3 uses no more than that. *)
Theorem section_3_2_2_pair_times (R : archiRealFieldType) : Statements.section_3_2_2_pair_times R.
Proof. by move=> N k x y fits; apply: one_to_k_mean. Qed.

(** Proof. Both have the simple walk's matrix. *)
Theorem section_3_2_3_one_mutation (R : archiRealFieldType) :
  Statements.section_3_2_3_one_mutation R.
Proof.
move=> N x y some_site; rewrite cube_timeE cube_spectral_time //; split.
- have := @one_to_k_mean R N 1 some_site x y; congr mean_hitting_time.
  by apply: eq_bigr => l _; rewrite /Statements.theta big_nat1 divr1.
- exact: odd_power_mean.
Qed.

Lemma two_moves_gap (R : archiRealFieldType) N m (c := Statements.lambda R N m) :
  1 - Statements.theta R N 2 m = (1 - c) * (2%:R + c) / 2%:R.
Proof. by rewrite /Statements.theta big_nat_recr // big_nat1 /= -/c; field. Qed.

(** Proof. Write $\lambda$ for the simple walk's eigenvalue on column $l$ of $Z$, and $a = 1 -
    Z(l,x)\,Z(l,y)$, which is 0 or 2. By Theorem 3 and its like, the simple walk's time is the sum
    of $a/(1 - \lambda)$ over $l \neq 0$, and the other's that of $2a/((1 - \lambda)(2 + \lambda))$.
    The sum of $a\lambda$ is $-2^N P(x,y)$, which is 0 here. So the first time less the second is
      $$\sum_{l \neq 0} \frac{a\,\lambda^2\,(1 + \lambda)}{2\,(1 - \lambda)(2 + \lambda)}.$$
    No term is negative. If the only one of $l$ is at a site where $x$ and $y$ differ, then $a = 2$
    and $\lambda = 1 - 2/N > 0$. *)
Theorem section_3_2_3_two_mutations_corrected (R : archiRealFieldType) :
  Statements.section_3_2_3_two_mutations_corrected R.
Proof.
move=> N x y three_sites far; have two_sites := ltnW three_sites; have some_site := ltnW two_sites.
eexists; first exact: (@one_to_k_mean R N 2 two_sites).
pose slack (c : R) := c ^+ 2 * (1 + c) / (2%:R * ((1 - c) * (2%:R + c))).
have gain : distance_time N 1 (distance x y) - spectral_time (Statements.theta R N 2) x y =
            weighed x y slack + weighed x y id / 2%:R.
  rewrite cube_spectral_time // !spectral_timeE -sumrB mulr_suml -big_split.
  apply: eq_bigr => l /(lambda_range R)[_ /lt0r_neq0 below /lt0r_neq0 above].
  by rewrite two_moves_gap /slack /=; field; rewrite below above.
rewrite cube_timeE -subr_gt0 gain weighed_lambda // !cube_neighbours // gtn_eqF //.
rewrite mul0r mulr0 oppr0 mul0r addr0.
have [l single apart] := separating_column R (ltnW far).
rewrite /weighed (bigD1 l) ?single //= ltr_wpDr ?sumr_ge0 // => [m /andP[/(lambda_range R)[]]|].
  move=> above_m1 /ltW below /ltW above _.
  by rewrite mulr_ge0 ?separation_ge0 // divr_ge0 ?(mulr_ge0 (sqr_ge0 _)) ?mulr_ge0 ?ler0n.
have [|_ below above] := @lambda_range R N l; first by rewrite single.
have positive : 0 < Statements.lambda R N 1.
  by rewrite subr_gt0 mulr1 ltr_pdivrMr ?ltr0n // mul1r ltr_nat.
rewrite single in below above.
by rewrite apart mulr_gt0 ?divr_gt0 ?mulr_gt0 ?ltr0n // addr_gt0 ?ltr01.
Qed.

(** Proof. Write $\lambda$ for the simple walk's eigenvalue on column $l$ of $Z$, and $a = 1 -
    Z(l,x)\,Z(l,y)$, which is 0 or 2. The time is the sum over $l \neq 0$ of
      $$\frac{2a}{(1 - \lambda)(2 + \lambda)} \geq
        \frac{2}{3}\,\frac{a}{1 - \lambda} + \frac{a}{3} - \frac{a\lambda}{6}.$$
    The sums of $a/(1 - \lambda)$, $a$ and $a\lambda$ are the simple walk's time $2^N - 1$, then
    $2^N$, and $-2^N/N$. So the time is at least $2^N - 2/3$. *)
Theorem section_3_2_3_two_mutations_neighbour (R : archiRealFieldType) :
  Statements.section_3_2_3_two_mutations_neighbour R.
Proof.
move=> N x y two_sites near; have some_site := ltnW two_sites.
eexists; first exact: (@one_to_k_mean R N 2 two_sites).
pose slack (c : R) := c ^+ 2 / (2%:R + c).
have loss : spectral_time (Statements.theta R N 2) x y =
    (4%:R * distance_time N 1 (distance x y) + 2%:R * weighed x y (fun=> 1) - weighed x y id
     + weighed x y slack) / 6%:R.
  rewrite cube_spectral_time // !spectral_timeE !mulr_sumr -big_split -sumrB -big_split mulr_suml.
  apply: eq_bigr => l /(lambda_range R)[_ /lt0r_neq0 below /lt0r_neq0 above].
  by rewrite two_moves_gap /slack /=; field; rewrite below above.
rewrite cube_timeE loss weighed_lambda // weighed_one -?distance_gt0 ?near // distance_time1.
rewrite -subr_gt0 -[1 + 1]/(2%:R); set strings := 2%:R ^+ N; set step := cube N x y.
rewrite [X in 0 < X](_ : _ = (2%:R + (strings * step + weighed x y slack)) / 6%:R); last by field.
rewrite divr_gt0 ?ltr0n //; apply: ltr_wpDr (addr_ge0 _ _) (ltr0Sn _ 1).
- by rewrite mulr_ge0 ?uniformly_ge0 ?exprn_ge0 ?ler0n.
- apply: sumr_ge0 => l /(lambda_range R)[_ _ /ltW above].
  by rewrite mulr_ge0 ?separation_ge0 // divr_ge0 ?sqr_ge0.
Qed.

(** ** Odd powers, from an even distance *)

Lemma paired_inverses (R : realFieldType) (u : R) :
  u ^+ 2 < 1 -> ((1 - u)^-1 + (1 + u)^-1) / 2%:R = (1 - u ^+ 2)^-1.
Proof.
rewrite -subr_gt0 (_ : 1 - u ^+ 2 = (1 - u) * (1 + u)); last by ring.
move/lt0r_neq0; rewrite mulf_eq0 => /norP[below above].
by field; rewrite below above.
Qed.

(** Proof. Write $\lambda$ for the simple walk's eigenvalue on column $l$ of $Z$, and $a = 1 -
    Z(l,x)\,Z(l,y)$, which is 0 or 2. With $k$ moves in a step, the time is the sum of $a/(1 -
    \lambda^k)$ over $l \neq 0$. At an even distance, opposite columns have the same $a$ and
    opposite $\lambda$. So the time is also the sum of $a/(1 - \lambda^{2k})$ over $|\lambda| < 1$,
    and no term of that rises with $k$. *)
Theorem section_3_2_3_best_at_N_corrected (R : archiRealFieldType) :
  Statements.section_3_2_3_best_at_N_corrected R.
Proof.
move=> N j k x y some_site odd_j odd_k le_jk even.
do 2!eexists; split; [exact: odd_power_mean | exact: odd_power_mean |].
rewrite !odd_power_paired //; apply: ler_sum => l /(lambda_range R)[+ below _].
move: (Statements.lambda _ _ _) below => c below; rewrite le0r => /orP[|above].
  by rewrite addrC addr_eq0 => /eqP->; rewrite -(signr_odd _ j) -(signr_odd _ k) odd_j odd_k.
have inner : c ^+ 2 < 1 by rewrite -subr_gt0 -{1}(expr1n R 2) subr_sqr mulr_gt0.
have small i : odd i -> (c ^+ i) ^+ 2 < 1.
  by move/odd_gt0 => i_gt0; rewrite exprAC exprn_ilt1 ?sqr_ge0 // -lt0n.
rewrite ler_wpM2l ?separation_ge0 // !paired_inverses ?small //.
rewrite -[X in X <= _]div1r ler_pdivrMr ?ler_pdivlMl ?subr_gt0 ?small // mulr1 lerD2l lerN2.
by rewrite !(exprAC c _ 2) ler_wiXn2l ?sqr_ge0 // ltW.
Qed.

(** Proof. From an even distance the simple walk arrives at an even time, so steps of two moves take
    half its time. That is less than $2^N$: the first increment of Theorem 4 is $2^N - 1$, and by
    Equation 9 the others add up to less, as they fall.

    Write $\lambda$ for the simple walk's eigenvalue on column $l$ of $Z$, and $a = 1 -
    Z(l,x)\,Z(l,y)$. With an odd number $k$ of moves, the time is the sum over $l \neq 0$ of
    $a/(1 - \lambda^k) \geq a + a\lambda^k$. The sum of $a$ is $2^N$. That of $a\lambda^k$ is 0,
    since $k$ moves never cover an even distance. *)
Theorem section_3_2_3_optimal_weights_even (R : archiRealFieldType) :
  Statements.section_3_2_3_optimal_weights_even R.
Proof.
move=> N k x y odd_k differ even.
have some_site : (0 < N)%N by apply: leq_trans (distance_le x y); rewrite distance_gt0.
do 2!eexists; split; [exact: square_mean | exact: odd_power_mean |].
apply: (@lt_le_trans _ _ (weighed x y (fun=> 1) + weighed x y (fun c => c ^+ k))).
  have never (u : bits N) : ~~ odd (distance u x) -> law (cube N) k x u = 0 :> R.
    by apply: contraNeq => /(law_parity x)->; rewrite distancexx.
  rewrite weighed_one // weighed_power // !never ?distancexx // 1?distanceC // subrr mulr0 addr0.
  by rewrite ltr_pdivrMr ?ltr0n // mulrC cube_time_lt.
rewrite spectral_timeE -big_split; apply: ler_sum => l nonconstant /=.
have gap : 0 < 1 - Statements.lambda R N (ones l) ^+ k.
  rewrite subr_gt0 lt_neqAle odd_power_neq1 ?lt0n ?nonconstant ?ones_le -?lt0n //=.
  by rewrite (le_trans (ler_norm _)) // normrX exprn_ile1 // norm_lambda ?ones_le.
rewrite -mulrDr ler_wpM2l ?separation_ge0 // -[X in _ <= X]mulr1 ler_pdivlMl // -subr_sqr expr1n.
by rewrite gerDl oppr_le0 sqr_ge0.
Qed.
