(** * The other statements of Section 2, about the simple walk *)

From mathcomp Require Import all_ssreflect all_algebra ring.
From ExactHM Require Import Compatibility Definitions Chains.Hitting Chains.Laws Chains.Stationary.
From ExactHM Require Import Walks.Strings Walks.Cube Walks.CubeLaws Walks.CubeTimes Walks.BasicTime.
From ExactHM Require Import Walks.BasicHitting Walks.Fourier Walks.FourierSpectra.
From ExactHM Require Import Walks.SwitchParities Walks.BlockCubes.
From ExactHM Require Statements.

Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** Proof. The $N$ flips are equally likely, and give the $N$ strings at distance 1, each once. *)
Theorem remark_1 (R : archiRealFieldType) : Statements.remark_1 R.
Proof. by move=> N x y some_site; rewrite cube_neighbours // mulrC divfK // pnatr_eq0 -lt0n. Qed.

(** Proof. Each flip undoes itself, so the matrix is symmetric and the uniform law is stationary.
    Every string leads to every other, so there is no second such law. *)
Theorem section_2_stationary (R : archiRealFieldType) : Statements.section_2_stationary R.
Proof.
move=> N some_site; split=> [p|]; last exact: cube_sym.
rewrite (stationaryP (cube_stochastic R some_site) (fun x => cube_leads_to R x (word N xpred0))).
by split=> same x; rewrite same cube_stationary_law.
Qed.

(** Proof. A flip adds a one or takes one away. *)
Theorem section_2_bipartite (R : archiRealFieldType) : Statements.section_2_bipartite R.
Proof.
move=> N x y /block_stepP[// |i fits ->].
by rewrite oddD -!distance_zeros odd_distance_flipped // addKb.
Qed.

(** Proof. The distance is that of the first bits plus that of the rest. *)
Theorem section_2_1_blocks (R : archiRealFieldType) : Statements.section_2_1_blocks R.
Proof.
by move=> N a b x y; rewrite /adjacency distance_cons; case: (a == b); rewrite // -distance_eq0.
Qed.

(** Proof. The entry $Z(x,y)$ is $-1$ to the number of sites at which both strings have a one. So
    $m$ of the $N$ flips of $x$ change its sign, and the others keep it. The sum of $Z(j,x)\,Z(j,y)$
    over $j$ is a product over the sites, whose factor is 2 where $x$ and $y$ agree and 0
    elsewhere. *)
Theorem section_2_1_eigenvectors (R : archiRealFieldType) : Statements.section_2_1_eigenvectors R.
Proof.
move=> N x y; split=> [z|]; last first.
  by rewrite -Z_orthogonal; apply: eq_bigr => j _; rewrite !(Z_sym _ j).
by rewrite Z_sym -adjacency_scales; apply: eq_bigr => j _; rewrite Z_sym.
Qed.

(** Proof. By Proposition 1, a step from distance $d$ adds $1 - 2d/N$ on average. So it multiplies
    the mean of $d - N/2$ by $1 - 2/N$. *)
Theorem remark_3_mean (R : archiRealFieldType) : Statements.remark_3_mean R.
Proof.
move=> N t target x some_site; pose excess (d : nat) : R := d%:R - N%:R / 2%:R.
have eigen : scales (cube N) (fun y => excess (distance y target)) (1 - 2%:R / N%:R).
  move=> y; rewrite cube_distance_mean // /excess.
  by case: distance => [|d] /=; field; rewrite pnatr_eq0 -lt0n.
rewrite [X in _ + X]mulrC -(scales_law t eigen); under [in RHS]eq_bigr do rewrite mulrBr.
by rewrite sumrB (average_const (law_stochastic t (cube_stochastic R some_site))) addrC subrK.
Qed.

(** ** The matrix of hitting times *)

Lemma cube_times_satisfy (R : archiRealFieldType) N (property : _ -> Prop) : (0 < N)%N ->
  property (fun x y : bits N => distance_time N 1 (distance x y)) ->
  Statements.times_satisfy R N (cube N) property.
Proof.
by move=> some_site holds; eexists; last exact: holds; move=> x y; apply: cube_mean_time.
Qed.

(** Proof. By Theorem 4 the time depends only on the distance, and is 0 at distance 0. *)
Theorem definition_8 (R : archiRealFieldType) : Statements.definition_8 R.
Proof.
move=> N some_site; apply: cube_times_satisfy => // x y.
by rewrite distanceC distancexx distance_time0.
Qed.

(** Proof. Every string leads to the target, so the mean times are finite. Condition on the first
    step, which goes to each neighbour with chance $1/N$. *)
Theorem equation_4 (R : archiRealFieldType) : Statements.equation_4 R.
Proof.
move=> N some_site; apply: cube_times_satisfy => // x y /negPf differ.
rewrite [LHS](cube_first_step R some_site y x) /= differ mulr_suml.
by under eq_bigr do rewrite cube_neighbours // mulrAC.
Qed.

(** Proof. Off the diagonal this is Equation 4. On it, the left side is minus the time from a
    neighbour, which is $2^N - 1$ by Theorem 4. *)
Theorem equation_5 (R : archiRealFieldType) : Statements.equation_5 R.
Proof.
move=> N some_site; apply: cube_times_satisfy => // x y.
by rewrite cube_time_mean // -addrA opprD addNKr opprD opprK.
Qed.

(** Proof. By Equation 5, one solution is the matrix of mean times less the mean of each column.
    Take any solution, and add up the equations of a column. The columns of $I - P$ and of the right
    side sum to 0, so $JG = 0$. Hence $G$ solves Equation 5, and $G(x,y) - G(y,y)$ solves the
    first-step equations, which have only one solution. *)
Theorem section_2_3_1_solution_corrected (R : archiRealFieldType) :
  Statements.section_2_3_1_solution_corrected R.
Proof.
move=> N some_site solves; have chain := cube_stochastic R some_site.
have total (c : R) : \sum_(x : bits N) c = c * 2%:R ^+ N.
  by rewrite sumr_const card_bits -natrX mulr_natr.
have strings_neq0 : 2%:R ^+ N != 0 :> R by rewrite expf_neq0 ?pnatr_eq0.
split=> [|G x y solved].
  pose H (x y : bits N) : R := distance_time N 1 (distance x y).
  exists (fun x y => H x y - (\sum_z H z y) / 2%:R ^+ N) => x y.
  rewrite [\sum_j (_ - _)]sumrB total divfK // subrr mul0r addr0.
  under [X in _ - X = _]eq_bigr do rewrite mulrBr.
  rewrite sumrB average_const // cube_time_mean // -/(H x y).
  by set strings := 2%:R ^+ N; ring.
have centred : \sum_j G j y = 0.
  have := eq_bigr _ (fun z (_ : true) => solved z y) (op := +%R) (idx := 0) (r := index_enum _).
  rewrite big_split !sumrB /= !total divfK // sum_pointr mul1r subrr exchange_big /=.
  under [X in _ - X]eq_bigr do under eq_bigr do rewrite cube_sym.
  by under [X in _ - X]eq_bigr do rewrite average_const //; rewrite subrr add0r.
move: x; apply: (first_step_mean chain (cube_reaches R (eqxx y : pred1 y y))) => x /=.
have [->|/negPf differ] := eqVneq x y; first exact: subrr.
have := solved x y; rewrite centred differ mul0r mulr0 addr0 subr0 => <-.
under [X in _ = _ + X]eq_bigr do rewrite mulrBr.
by rewrite sumrB average_const // addrA subrK.
Qed.
