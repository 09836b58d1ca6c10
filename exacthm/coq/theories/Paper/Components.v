(** * Where exchanges, blocks and even powers lead *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility Definitions Chains.Hitting Chains.Laws.
From ExactHM Require Import Walks.Strings Walks.Exchange Walks.Block Walks.BlockCubes.
From ExactHM Require Import Walks.SwitchParities Walks.Switch Walks.SwitchStationary Walks.Powers.
From ExactHM Require Statements.

Import GRing.Theory Num.Theory.

(** ** Exchanges *)

Lemma swap_flips {N} {x : bits N} {i j} : nth false x i != nth false x j ->
  swap i j x = flipped 1 j (flipped 1 i x).
Proof.
move=> differ; apply: (@eq_from_nth _ false) => [|l]; rewrite size_swap ?size_tuple // => lt_lN.
rewrite nth_mkseq ?size_tuple // !nth_flipped1 //; move: differ.
by case: (eqVneq l i) => [<-|_]; case: (eqVneq l j) => [<-|_]; lia.
Qed.

Lemma exchange_step (R : archiRealFieldType) N (x : bits N) (i j : 'I_N) :
  nth false x i != nth false x j -> (exchange N x (flipped 1 j (flipped 1 i x)) != 0 :> R)%R.
Proof.
wlog lt_ij : i j / i < j => [ordered|] differ.
  case: (ltngtP i j) differ => [|lt_ji|->]; [exact: ordered | | by rewrite eqxx].
  by rewrite eq_sym flippedC; apply: ordered.
rewrite uniformly_neq0 -(swap_flips differ).
by apply/allpairsPdep; exists (j : nat), (i : nat); rewrite !mem_iota size_tuple /= !add0n.
Qed.

Lemma extra_one {N} {x y : bits N} : ones x = ones y -> x != y ->
  exists2 i : 'I_N, nth false x i & ~~ nth false y i.
Proof.
move=> as_many differ; apply/exists_inP; apply: contraNT differ => /exists_inPn within.
have below (i : 'I_N) : true -> nth false x i <= nth false y i.
  by have := within i; rewrite unfold_in; lia.
move/eqP: as_many; rewrite !ones_nth (leqif_sum (fun i t => leqif_eq (below i t))) => /forallP same.
by apply/eqP/(@eq_from_sites _ false) => i lt_iN; have /= := same (Ordinal lt_iN); lia.
Qed.

(** Proof. An exchange keeps the number of ones. If two different strings have as many, each has a
    one where the other has a zero, and to exchange those two sites lowers the distance by 2. *)
Theorem section_3_1_1_components (R : archiRealFieldType) : Statements.section_3_1_1_components R.
Proof.
move=> N x y; apply/idP/eqP => [/exchange_keeps_ones //|].
have [n] := ubnP (distance x y); elim: n x => // n IH x near as_many.
have [->|differ] := eqVneq x y; first exact: leads_to_refl.
have [i xi /negPf yi] := extra_one as_many differ.
have [|j yj /negPf xj] := extra_one (esym as_many); first by rewrite eq_sym.
have /(exchange_step R)/leads_to_step step : nth false x i != nth false x j by rewrite xi xj.
apply: leads_to_trans (step) (IH _ _ _); last by rewrite (exchange_keeps_ones step).
have /negPf other : j != i :> nat by apply: contraFneq xj => ->.
rewrite !distance_flipped1 // nth_flipped1 // other xi yi xj yj /=.
by move: differ near; rewrite -distance_gt0; case: distance => // d; lia.
Qed.

(** Proof. An exchange changes nothing, or flips two bits. Each flip changes the distance by 1. *)
Theorem section_3_1_1_steps (R : archiRealFieldType) : Statements.section_3_1_1_steps R.
Proof.
move=> N target x y; rewrite uniformly_neq0 => /swapsP[i [j ->]].
have [agree|/swap_flips->] := boolP (nth false x i == nth false x j).
  by move: agree; rewrite -swap_fixed ?size_tuple // => /eqP->; apply: Or31.
have := distance_step (flipped 1 i x) target (ltn_ord j).
have := distance_step x target (ltn_ord i).
by move=> /= [] first [] second; [apply: Or32 | apply: Or31 | apply: Or31 | apply: Or33]; lia.
Qed.

(** ** Blocks *)

(** Proof. A block of 1 is one bit. A block of $N$ fits at one place, and changes every bit. *)
Theorem remark_8 (R : archiRealFieldType) : Statements.remark_8 R.
Proof.
move=> N x y some_site; split=> //; rewrite blockE subKn // big_ord1 divr1.
congr (nat_of_bool _)%:R%R; rewrite (distance_nth false) -[X in _ = (_ == X)]card_ord -sum1_card.
rewrite (leqif_sum (fun i _ => leqif_eq (leq_b1 _))); apply/eqP/forallP => [<- i|differ].
  by rewrite nth_flipped //= add0n ltn_ord; lia.
apply: (@eq_from_sites _ false) => i lt_iN.
by have /= := differ (Ordinal lt_iN); rewrite nth_flipped //; lia.
Qed.

(** Proof. Those strings are the outcomes of the blocks, and Proposition 8 gives their chance. *)
Theorem remark_9 (R : archiRealFieldType) : Statements.remark_9 R.
Proof.
move=> N k x y /andP[k_gt0 le_kN] differ_from.
have differP i : reflect (y = flipped k i x) (differ_from i).
  apply: (iffP forallP) => [differ|-> j]; last by rewrite nth_flipped //; lia.
  apply: (@eq_from_sites _ false) => j lt_jN.
  by have /= := differ (Ordinal lt_jN); rewrite nth_flipped //; lia.
have -> : [exists i : 'I_(N - k + 1), differ_from i] = (block N k x y != 0 :> R)%R.
  apply/existsP/block_stepP => // [[[i fits] /differP]|[i fits /differP]].
    by exists i => //; lia.
  have place : i < N - k + 1 by lia.
  by exists (Ordinal place).
have [->|/block_chance->] // := eqVneq (block N k x y) (0 : R)%R; first by rewrite mulr0.
by rewrite (_ : N - (k - 1) = N - k + 1) ?div1r ?divff ?pnatr_eq0 //; lia.
Qed.

(** Proof. Switches of blocks commute, and each undoes itself, so a step changes the choice of
    blocks at one uniform place. Different choices give different strings: look at the first site of
    the first block in which they differ. *)
Theorem section_3_1_2_cubes (R : archiRealFieldType) : Statements.section_3_1_2_cubes R.
Proof. by move=> N k z u v /andP[k_gt0 _]; apply: block_corner. Qed.

(** Proof. A component has one string for each choice among the $N - k + 1$ blocks, as different
    choices give different strings. The matrix is symmetric, so the components divide up the $2^N$
    strings. *)
Theorem section_3_1_2_components (R : archiRealFieldType) : Statements.section_3_1_2_components R.
Proof.
move=> N k /andP[k_gt0 le_kN] component; split; last exact: card_block_component.
have /equivalence_partitionP parts :
    {in [set: bits N] & &, equivalence_rel (leads_to (@block R N k))}.
  move=> x y z _ _ _; split=> [|xy]; first exact: leads_to_refl.
  by apply/idP/idP; apply: leads_to_trans; rewrite // block_leads_toC.
have {}parts : partition [set component x | x : bits N] [set: bits N].
  congr (partition _ _): parts; apply/setP => A.
  by apply/imsetP/imsetP => -[x _ ->]; exists x => //; apply/setP => y; rewrite !inE.
apply/eqP; rewrite -(eqn_pmul2r (expn_gt0 2 (N - (k - 1)))) -expnD subnKC; last lia.
rewrite -(card_uniform_partition _ parts) ?cardsT ?card_bits // => _ /imsetP[x _ ->].
exact: card_block_component.
Qed.

(** Proof. A block of 2 keeps the parity of the distance. Conversely, let $x$ and $y$ be at even
    distance. Going from the left, switch the block at each site at which they still differ; the
    last site is then right too. *)
Theorem remark_10 (R : archiRealFieldType) : Statements.remark_10 R.
Proof.
move=> N x y two_sites; rewrite block_leads_toC; apply/idP/idP.
  move/(leads_to_invariant (A := fun z : bits N => ~~ odd (distance z y))).
  apply=> [z _ /block_stepP[// |i fits ->]|]; last by rewrite distancexx.
  by rewrite odd_distance_flipped ?addbF.
move/(@switch12_leads_to_even R N 2 y two_sites isT).
pose linked (z : bits N) := ~~ odd (distance z y) /\ leads_to (@block R N 2) y z.
case/(leads_to_invariant (A := linked)) => // [u v + [even_u to_u]|].
  rewrite switch12_even // => step; split; last exact: leads_to_trans to_u (leads_to_step step).
  by case/block_stepP: step => // i fits ->; rewrite odd_distance_flipped ?addbF.
by rewrite /linked distancexx leads_to_refl.
Qed.

(** ** Even powers *)

(** Proof. Each move changes the parity of the distance, so $2t$ moves keep it. They can flip any
    two adjacent bits, and spend the other moves on flipping one bit back and forth. By Remark 10
    that reaches every string at even distance. *)
Theorem section_3_2_3_even_powers (R : archiRealFieldType) : Statements.section_3_2_3_even_powers R.
Proof.
move=> N [|t] // x y some_site _; rewrite distanceC; apply/idP/idP => [|even_y].
  move/(leads_to_invariant (A := fun z : bits N => ~~ odd (distance z x))).
  by apply=> [u v /(law_parity x)->|]; rewrite ?distancexx // oddM addbF.
have [one_site|two_sites] := leqP N 1.
  have /eqP : distance y x = 0 by case: distance (distance_le y x) even_y; lia.
  by rewrite distance_eq0 => /eqP->; apply: leads_to_refl.
move: even_y; rewrite distanceC -(remark_10 R) //.
apply: connect_sub => u _ /block_stepP[// |i fits ->]; apply/connect1/lt0r_neq0.
by rewrite flipped2 law_two_flips //; lia.
Qed.
