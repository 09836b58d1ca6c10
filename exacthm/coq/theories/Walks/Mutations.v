(** * Where one site mutates, or each does: the law of the next distance *)

From mathcomp Require Import all_ssreflect all_algebra ring.
From ExactHM Require Import Compatibility Definitions Algebra.Draws Chains.Laws.
From ExactHM Require Import Walks.Strings Walks.Basic Certificates.StringLanguage.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Mutations.
Variables (R : archiRealFieldType) (A : finType) (p : R).
Implicit Types f g : R -> R.

(** ** One site *)

Lemma one_site_mean N (goal x : N.-tuple A) g (d := far R goal x) : (0 < N)%N -> (1 < #|A|)%N ->
  \sum_y one_site p x y * g (far R goal y) =
  g d + p * d / (N%:R * (#|A|%:R - 1)) * (g (d - 1) - g d) + p * (N%:R - d) / N%:R * (g (d + 1) - g d).
Proof.
move=> some several; under eq_bigr do rewrite mulrDl -(mulrA p) -(mulrA (1 - p)).
rewrite big_split /= -!mulr_sumr sum_point (basic_distance_mean some several (fun e => g e%:R)).
rewrite /d /far; move: (N%:R * (#|A|%:R - 1) : R)^-1 (N%:R : R)^-1 => a b.
rewrite [_.+1%:R]mulrSr; case: distance => [|e] /=; last rewrite [e.+1%:R]mulrSr addrK.
  by move: (g 0) (g (0 + 1)) (g (0 - 1)) => same up down; ring.
by move: (g e%:R) (g (e%:R + 1)) (g (e%:R + 1 + 1)) => down same up; ring.
Qed.

(** ** Binomial laws *)

Definition binomial_chance n k : R := 'C(n, k)%:R * p ^+ k * (1 - p) ^+ (n - k).
Definition binomial_mean n f := \sum_(k < n.+1) binomial_chance n k * f k%:R.

Lemma eq_binomial_mean n f g : f =1 g -> binomial_mean n f = binomial_mean n g.
Proof. by move=> same; apply: eq_bigr => k _; rewrite same. Qed.

Lemma binomial_mean_const n c : binomial_mean n (fun=> c) = c.
Proof.
rewrite /binomial_mean -mulr_suml -[RHS]mul1r; congr (_ * _).
have := binomial_moments p n 0; rewrite bin0 mulr1; apply: etrans.
by apply: eq_bigr => k _; rewrite bin0 mulr1.
Qed.

Lemma binomial_mean_linear n a b f g :
  binomial_mean n (fun k => a * f k + b * g k) = a * binomial_mean n f + b * binomial_mean n g.
Proof.
rewrite !mulr_sumr -big_split; apply: eq_bigr => k _ /=.
by rewrite mulrDr !(mulrCA (binomial_chance _ _)).
Qed.

Lemma binomial_meanS n f :
  binomial_mean n.+1 f = (1 - p) * binomial_mean n f + p * binomial_mean n (fun k => f (k + 1)).
Proof.
have -> : (1 - p) * binomial_mean n f =
  \sum_(k < n.+2) 'C(n, k)%:R * p ^+ k * (1 - p) ^+ (n.+1 - k) * f k%:R.
  rewrite big_ord_recr /= bin_small // !mul0r addr0 mulr_sumr; apply: eq_bigr => k _.
  by rewrite subSn 1?leq_ord // exprS /binomial_chance; move: (_ ^+ k) (_ ^+ (n - k)) => a b; ring.
rewrite /binomial_mean big_ord_recl [X in _ = X + _]big_ord_recl -addrA /binomial_chance !bin0.
congr (_ + _); rewrite mulr_sumr -big_split; apply: eq_bigr => k _.
rewrite lift0 /= binS natrD subSS exprS [k.+1%:R]mulrSr.
by move: (_ ^+ k) (_ ^+ (n - k)) (f _) 'C(n, k)%:R 'C(n, k.+1)%:R => a b c u v; ring.
Qed.

(** ** Each site *)

Lemma each_site_cons N a b (x y : N.-tuple A) :
  each_site p [tuple of a :: x] [tuple of b :: y] = (if a == b then 1 - p else p) * each_site p x y.
Proof.
rewrite /each_site big_ord_recl; congr (_ * _); apply: eq_bigr => i _.
by rewrite !(tnth_nth a).
Qed.

Lemma sum_tuples N (F : N.+1.-tuple A -> R) :
  \sum_y F y = \sum_b \sum_(y : N.-tuple A) F [tuple of b :: y].
Proof.
rewrite pair_bigA (reindex (fun u : A * N.-tuple A => [tuple of u.1 :: u.2])) //.
exists (fun x => (thead x, [tuple of behead x])) => [[b x] _|x _]; last by rewrite [RHS]tuple_eta.
by congr pair; apply: val_inj.
Qed.

Hypothesis two : #|A| = 2%N.

Lemma other_letter (a : A) : exists2 b, b != a & forall c, c != a -> c = b.
Proof.
have /eqP/card1P[b only] : #|predC1 a| = 1%N by rewrite cardC1 two.
by exists b => [|c]; [have := only b; rewrite !inE eqxx | have := only c; rewrite !inE => -> /eqP].
Qed.

(** The numbers of mended and of spoilt sites are binomial, and independent. *)
Theorem each_site_mean N (goal x : N.-tuple A) g (d := distance x goal) :
  \sum_y each_site p x y * g (far R goal y) =
  binomial_mean d (fun mended => binomial_mean (N - d) (fun spoilt => g (d%:R - mended + spoilt))).
Proof.
rewrite {}/d /far; elim: N goal x g => [|N IH] goal x g.
  rewrite (big_pred1 x) => [|y]; last by rewrite [x]tuple0 [y]tuple0.
  rewrite /each_site big_ord0 [x]tuple0 [goal]tuple0 /binomial_mean !big_ord1.
  by rewrite /binomial_chance /= !mulr1 !mul1r subr0 addr0.
case/tupleP: x => a x; case/tupleP: goal => c goal; have [b differ only] := other_letter a.
rewrite sum_tuples (bigD1 a) // (big_pred1 b) => [|e]; last by apply/idP/eqP => [/only | ->].
rewrite [LHS]/=; under eq_bigr do rewrite each_site_cons eqxx -mulrA distance_cons natrD.
under [X in _ + X]eq_bigr do rewrite each_site_cons eq_sym (negbTE differ) -mulrA distance_cons natrD.
rewrite -!mulr_sumr !(IH _ _ (fun e => g (_ + e))) [distance (tval [tuple of _ :: _]) _]distance_cons.
have [<- | wrong] := eqVneq a c.
  rewrite differ add0n subSn ?distance_le // -binomial_mean_linear; apply: eq_binomial_mean => m.
  by rewrite binomial_meanS; congr (_ * _ + _ * _); apply: eq_binomial_mean => s /=; congr g; ring.
rewrite (only c) 1?eq_sym // eqxx add1n subSS binomial_meanS [_.+1%:R]mulrSr.
by congr (_ * _ + _ * _); do 2!apply: eq_binomial_mean => ? /=; congr g; ring.
Qed.

Hypothesis chance : 0 <= p <= 1.

Lemma binomial_chance_ge0 n k : 0 <= binomial_chance n k.
Proof. by case/andP: chance => ge0 le1; rewrite !mulr_ge0 ?ler0n ?exprn_ge0 ?subr_ge0. Qed.

Lemma binomial_mean_le n f g :
  (forall k, (k <= n)%N -> f k%:R <= g k%:R) -> binomial_mean n f <= binomial_mean n g.
Proof. by move=> le; apply: ler_sum => k _; rewrite ler_wpM2l ?binomial_chance_ge0 ?le ?leq_ord. Qed.

Lemma binomial_mean_ge n f k : (k <= n)%N -> (forall j, 0 <= f j) ->
  binomial_chance n k * f k%:R <= binomial_mean n f.
Proof.
rewrite -ltnS => small ge0; rewrite /binomial_mean (bigD1 (Ordinal small)) //= lerDl.
by apply: sumr_ge0 => j _; rewrite mulr_ge0 ?binomial_chance_ge0.
Qed.

Lemma each_site_stochastic N : stochastic (@each_site R A N p).
Proof.
move=> x; split=> [y|].
  by apply: prodr_ge0 => i _; case/andP: chance; case: ifP; rewrite ?subr_ge0.
have := each_site_mean x x (fun=> 1); rewrite -mulr_suml mulr1 => ->.
by rewrite !binomial_mean_const.
Qed.

(** One way to reach a distance. *)
Lemma each_site_reaches N (goal x : N.-tuple A) a b (d := distance x goal) :
  (a <= d)%N -> (b <= N - d)%N ->
  binomial_chance d a * binomial_chance (N - d) b <=
  \sum_y each_site p x y * (far R goal y == d%:R - a%:R + b%:R)%:R.
Proof.
move=> wrong right; rewrite (each_site_mean goal x (fun e => (e == _)%:R)) -/d.
apply: le_trans (binomial_mean_ge wrong _) => [|j]; last first.
  by apply: sumr_ge0 => k _; rewrite mulr_ge0 ?binomial_chance_ge0 ?ler0n.
rewrite ler_wpM2l ?binomial_chance_ge0 //.
by apply: le_trans (binomial_mean_ge right _) => [|j]; rewrite ?ler0n // eqxx mulr1.
Qed.

End Mutations.
