(** * The paper's 24 numbered results, and then its other statements

    Balelli, Milisic and Wainrib, arXiv:1501.07806. Each result's name is the
    id of a claim in the ledger. Where the printed statement is false, the corrected
    one stands here. Paper/ proves each, under the same name, for every [R].

    [mean_hitting_time P target x h] says that the mean exists, as well as what it
    is. A limit in N is stated with an error at most C/N, for all starts and targets
    at once, which is more than the paper claims. *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Definitions.

Local Open Scope ring_scope.

Section Statements.
Variable R : archiRealFieldType.

Local Notation cube := (@cube R).
Local Notation Z := (@Zmatrix R).

(** The paper's lambda_(m+1), and its lambda^(k)_(m+1) of Equation 18. *)
Definition lambda N m : R := 1 - 2%:R * m%:R / N%:R.
Definition theta N k m : R := (\sum_(1 <= i < k.+1) lambda N m ^+ i) / k%:R.

(** The time of Theorem 4, in the form of Theorem 5. *)
Definition cube_time N d : R :=
  \sum_(i < d) (\sum_(i.+1 <= j < N.+1) 'C(N, j)%:R) / 'C(N.-1, i)%:R.

(** Definition 14: the fewest switches of two adjacent bits that take [x] to [y], at an even
    distance. The pair after a prefix must switch just if that has an odd number of mismatches. *)
Definition pair_distance (x y : seq bool) :=
  (\sum_(j < size x) odd (distance (take j x) (take j y)))%N.

(** ** Section 2: the simple walk *)

(** Theorem 1. The adjacency matrix has the eigenvalue N - 2m with multiplicity C(N, m), *)
Definition theorem_1 := forall N m,
  multiplicity (adjacency N) (N%:R - 2%:R * m%:R : R) = 'C(N, m).

(** and no other. *)
Definition theorem_1_complete := forall N,
  characteristic (@adjacency R N) = \prod_(m < N.+1) ('X - (N%:R - 2%:R * m%:R)%:P) ^+ 'C(N, m).

(** Corollary 1. The transition matrix has the eigenvalue 1 - 2m/N with multiplicity C(N, m), *)
Definition corollary_1 := forall N m, (0 < N)%N ->
  multiplicity (cube N) (lambda N m) = 'C(N, m).

(** and no other. *)
Definition corollary_1_complete := forall N, (0 < N)%N ->
  characteristic (cube N) = \prod_(m < N.+1) ('X - (lambda N m)%:P) ^+ 'C(N, m).

(** Proposition 1. From any string at distance d, the distance falls with chance d/N, rises with
    chance (N - d)/N, *)
Definition proposition_1 := forall N (target x : bits N), (0 < N)%N ->
  let d := distance x target in
  \sum_(y : bits N | (distance y target).+1 == d) cube N x y = d%:R / N%:R /\
  \sum_(y : bits N | distance y target == d.+1) cube N x y = (N%:R - d%:R) / N%:R.

(** and changes in no other way. *)
Definition proposition_1_elsewhere := forall N (target x : bits N) e, (0 < N)%N ->
  e.+1 != distance x target -> e != (distance x target).+1 ->
  \sum_(y : bits N | distance y target == e) cube N x y = 0.

(** Proposition 2. Under the lazy walk the distance converges in law to the binomial. *)
Definition proposition_2 := forall N (target x : bits N) d, (0 < N)%N ->
  tends_to (fun t => \sum_(y : bits N | distance y target == d) law (lazy (cube N)) t x y)
           ('C(N, d)%:R / 2%:R ^+ N).

(** The plain walk has no such limit: after $t$ steps from distance $d$, it is never at a distance
    $e$ for which $d + t + e$ is odd. *)
Definition proposition_2_plain := forall N t (target x y : bits N),
  odd (distance x target + t + distance y target) -> law (cube N) t x y = 0.

(** Theorem 2. The chain of distances has the cube's N + 1 eigenvalues, each once, and no other. *)
Definition theorem_2 := forall N, (0 < N)%N ->
  characteristic (distance_chain N) = \prod_(m < N.+1) ('X - (lambda N m)%:P) /\
  forall m, (m <= N)%N -> multiplicity (distance_chain N) (lambda N m) = 1%N.

(** Theorem 3. On the cube, $Z(l,\cdot)$ is an eigenvector for $1 - 2|l|/N$, where $|l|$ is the
    number of ones of $l$; the paper's unit vectors are these over $2^{N/2}$. For $N \geq 1$, the
    mean time from $x$ to $y$ is
      $$\sum_{l \neq 0} \frac{Z(l,y)^2 - Z(l,x)\,Z(l,y)}{1 - (1 - 2|l|/N)}.$$ *)
Definition theorem_3 := forall N, (0 < N)%N ->
  (forall l : bits N, scales (cube N) (Z l) (lambda N (ones l))) /\
  forall x y, mean_hitting_time (cube N) (pred1 y) x
    (\sum_(l : bits N | ones l != 0%N) (Z l y ^+ 2 - Z l x * Z l y) / (1 - lambda N (ones l))).

(** Theorem 4. The mean time to cover a distance on the cube. *)
Definition theorem_4 := forall N (target x : bits N), (0 < N)%N ->
  mean_hitting_time (cube N) (pred1 target) x
    (\sum_(i < distance x target) (\sum_(1 <= j < N - i) 'C(N, i + j)%:R + 1) / 'C(N.-1, i)%:R).

(** Proposition 3. That time is 2^N (1 + O(1/N)). *)
Definition proposition_3 := exists C : R, forall N (target x : bits N), x != target ->
  exists2 h, mean_hitting_time (cube N) (pred1 target) x h & `|h / 2%:R ^+ N - 1| <= C / N%:R.

(** Theorem 5. The mean time to cover a distance on s letters. *)
Definition theorem_5 := forall (A : finType) N (target x : N.-tuple A),
  (0 < N)%N -> (1 < #|A|)%N -> let s : R := #|A|%:R in
  mean_hitting_time (basic A N) (pred1 target) x
    (\sum_(i < distance x target)
       (\sum_(i.+1 <= j < N.+1) 'C(N, j)%:R * (s - 1) ^+ j) / ('C(N.-1, i)%:R * (s - 1) ^+ i)).

(** Proposition 5. That time is s^N (1 + O(1/N)), uniformly in s too. *)
Definition proposition_5 := exists C : R, forall (A : finType) N (target x : N.-tuple A),
  x != target ->
  exists2 h, mean_hitting_time (basic A N) (pred1 target) x h
           & `|h / #|A|%:R ^+ N - 1| <= C / N%:R.

(** Proposition 4. So its order of magnitude is s^N, which we read in that strongest sense. *)
Definition proposition_4 := proposition_5.

(** ** Section 3.1: other rules *)

(** Proposition 6. Under exchanges each string has N(N - 1)/2 edges, *)
Definition proposition_6 := forall N (x : bits N),
  (size (swaps x))%:R = N%:R * (N%:R - 1) / 2%:R :> R.

(** of which this many are loops, if it has w ones. *)
Definition proposition_6_loops := forall N (x : bits N), let w : R := (ones x)%:R in
  (count_mem (x : seq bool) (swaps x))%:R = ((N%:R - w) ^+ 2 - (N%:R - w ^+ 2)) / 2%:R.

(** Corollary 2. The chance that an exchange leaves such a string as it is, *)
Definition corollary_2 := forall N (x : bits N), (1 < N)%N -> let w : R := (ones x)%:R in
  exchange N x x = ((N%:R - w) ^+ 2 - (N%:R - w ^+ 2)) / (N%:R * (N%:R - 1)).

(** which is 1 if w is 0 or N. *)
Definition corollary_2_ends := forall N (x : bits N), (1 < N)%N -> ones x = 0%N \/ ones x = N ->
  exchange N x x = 1 :> R.

(** Proposition 7. Wherever exchanges can be after t steps, the distance to the target is bounded
    through the numbers of ones. Both upper bounds hold in both of the paper's cases. *)
Definition proposition_7 := forall N t (target start x : bits N), (1 < N)%N ->
  law (exchange N) t start x != 0 :> R ->
  let: (D, a, b) := (distance x target, ones target, ones start) in
  [/\ `|a - b| <= D, D <= a + b & D <= (N - a) + (N - b)]%N.

(** Proposition 8. Under blocks of $k$, where $1 \leq k \leq N$, each string has $N - (k - 1)$
    neighbours, all equally likely, and no loop. *)
Definition proposition_8 := forall N k (x : bits N), (1 <= k <= N)%N ->
  let P := @block R N k in
  [/\ #|[pred y | P x y != 0]| = (N - (k - 1))%N, P x x = 0
    & forall y, P x y != 0 -> P x y = 1 / (N - (k - 1))%:R].

(** Proposition 9, corrected. Under switch 1-2 with $N \geq 2$, the recurrent strings are those at
    even distance if two bits flip at the target. If one does, as printed, they are those and the
    target's neighbours. Either way a recurrent string has a finite mean return time, every string
    leads to it, and it leads to no transient one. *)
Definition proposition_9_corrected := forall N (target x : bits N), (1 < N)%N ->
  let P a := @switch12 R N a target in let d := distance x target in
  [/\ recurrent (P 2%N) x <-> ~~ odd d, recurrent (P 1%N) x <-> ~~ odd d \/ d = 1%N
    & forall a, (1 <= a <= 2)%N -> recurrent (P a) x ->
        (exists m, mean_return_time (P a) (pred1 x) x m) /\
        forall y, leads_to (P a) y x /\ (leads_to (P a) x y -> recurrent (P a) y)].

(** Corrected: For $N \geq 2$, every string at odd distance leads to every one at even distance.
    One at even distance leads to none at odd distance if two bits flip at the target, and to just
    the target's neighbours among them if one does. *)
Definition proposition_9_accessible_corrected := forall N (target x y : bits N), (1 < N)%N ->
  ~~ odd (distance x target) -> odd (distance y target) ->
  let P a := @switch12 R N a target in
  [/\ leads_to (P 1%N) y x, leads_to (P 2%N) y x, ~~ leads_to (P 2%N) x y
    & leads_to (P 1%N) x y <-> distance y target = 1%N].

(** Theorem 6, corrected. In any finite chain, the mean return times $m_y$ on the class of a
    recurrent state are finite, and a stationary law is $1/m_y$ there and 0 elsewhere. On the cube
    that is the only stationary law. *)
Definition theorem_6_corrected :=
  (forall (T : finType) (P : T -> T -> R) x, stochastic P -> recurrent P x ->
     exists2 m, forall y, leads_to P x y -> 0 < m y /\ mean_return_time P (pred1 y) y (m y)
              & stationary P (fun y => if leads_to P x y then 1 / m y else 0)) /\
  forall N, (0 < N)%N -> (exists p, stationary (cube N) p) /\
    forall p x, stationary (cube N) p ->
      exists2 m, mean_return_time (cube N) (pred1 x) x m & 0 < m /\ p x = 1 / m.

(** Corollary 3, corrected. With one bit flipping at the target, as Definition 11 is printed, switch
    1-2 has exactly one stationary law for $N \geq 2$, and it is the mean number of visits to a
    string between two returns to the target, over the mean return time. *)
Definition corollary_3_one_bit := forall N (target : bits N) (p : bits N -> R), (1 < N)%N ->
  let time x y := cube_time N.-1 (pair_distance x y) in
  let return_time := 2%:R + 2%:R * (\sum_(1 <= m < N) (N - m)%:R * cube_time N.-1 m) / N%:R ^+ 2 in
  let visits (x : bits N) :=
    if x == target then 1 else
    if distance x target == 1%N then 1 / N%:R else
    if odd (distance x target) then 0 else
    (\sum_(i < N) \sum_(j < N) let u := flip 1 j (flip 1 i target) in
       time u target + time target x - time u x) / (N%:R ^+ 2 * 2%:R ^+ N.-1) in
  stationary (switch12 1 target) p <-> forall x, p x = visits x / return_time.

(** The printed law is right for another rule. If two bits switch at the target, the one stationary
    law is uniform on the strings at even distance. *)
Definition corollary_3_corrected := forall N (target : bits N) (p : bits N -> R), (1 < N)%N ->
  stationary (switch12 2 target) p <->
  forall x, p x = if odd (distance x target) then 0 else 1 / 2%:R ^+ N.-1.

(** Proposition 10. The 1-to-k walk has the cube's eigenvectors, with these inner eigenvalues, *)
Definition proposition_10 := forall N k m v, (1 <= k <= N)%N -> (0 < m < N)%N ->
  let c := lambda N m in
  scales (cube N) v c -> scales (one_to_k N k) v (c / k%:R * (1 - c ^+ k) / (1 - c)).

(** and these at the two ends. *)
Definition proposition_10_ends := forall N k v, (1 <= k <= N)%N ->
  (scales (cube N) v 1 -> scales (one_to_k N k) v 1) /\
  (scales (cube N) v (-1) -> scales (one_to_k N k) v (((-1) ^+ k - 1) / (2%:R * k%:R))).

(** Corrected: The eigenvalues need not be distinct. For $1 \leq k \leq N$ and $0 \leq m \leq N$,
    the mean $\theta_m$ of the first $k$ powers of $1 - 2m/N$ is an eigenvalue that counts
    $\binom{N}{m}$ times. Where these coincide, their multiplicities add. *)
Definition proposition_10_distinct_corrected := forall N k, (1 <= k <= N)%N ->
  characteristic (one_to_k N k) = \prod_(m < N.+1) ('X - (theta N k m)%:P) ^+ 'C(N, m) /\
  forall c, multiplicity (one_to_k N k) c = (\sum_(m < N.+1 | theta N k m == c) 'C(N, m))%N.

(** ** Section 3.2: their hitting times *)

(** Proposition 11. The mean time of the cube's walk to return to its distance d. *)
Definition proposition_11 := forall N (target x : bits N), (0 < N)%N ->
  let d := distance x target in
  mean_return_time (cube N) (fun y => distance y target == d) x (2%:R ^+ N / 'C(N, d)%:R).

(** Proposition 12. From any string at an odd distance above 1, the mean time of switch 1-2 to
    come to distance 1 is
      $$\frac{2^{N-1}}{N}\,\bigl(1 + O(1/N)\bigr).$$ *)
Definition proposition_12 := exists C : R, forall N (target x : bits N),
  odd (distance x target) -> (1 < distance x target)%N ->
  exists2 h, mean_hitting_time (switch12 1 target) (fun y => distance y target == 1%N) x h
           & `|N%:R * h / 2%:R ^+ N.-1 - 1| <= C / N%:R.

(** Proposition 13. From any string but the target, the mean hitting time of switch 1-2 is
    $1/2 + O(1/N)$ times that of the simple walk, which is $2^N (1 + O(1/N))$. *)
Definition proposition_13 := exists C : R, forall N (target x : bits N), x != target ->
  exists h12 h, [/\ mean_hitting_time (switch12 1 target) (pred1 target) x h12,
                    mean_hitting_time (cube N) (pred1 target) x h, 0 < h,
                    `|h12 / h - 1 / 2%:R| <= C / N%:R & `|h / 2%:R ^+ N - 1| <= C / N%:R].

(** From any string at odd distance, switch 1-2 takes $2^{N-1} (1 + O(1/N))$ steps on average. *)
Definition proposition_13_odd := exists C : R, forall N (target x : bits N),
  odd (distance x target) ->
  exists2 h, mean_hitting_time (switch12 1 target) (pred1 target) x h
           & `|h / 2%:R ^+ N.-1 - 1| <= C / N%:R.

(** Proposition 14. The 1-to-k walk's time, averaged over the pairs at distance d, from its
    eigenvalues and the matrix R. *)
Definition proposition_14 := forall N k d, (1 <= k <= N)%N -> (d <= N)%N ->
  let mu (l : bits N) := 1 / (1 - theta N k (ones l)) in
  let pairs : R := 2%:R ^+ N * 'C(N, d)%:R in
  exists2 h, forall x y, mean_hitting_time (one_to_k N k) (pred1 y) x (h x y)
  & (\sum_(x : bits N) \sum_(y : bits N | distance x y == d) h x y) / pairs =
    \sum_(l : bits N | ones l != 0%N) mu l
      - (\sum_(l : bits N | ones l != 0%N) mu l * Rmatrix l d) / pairs.

(** Proposition 15. R is the product of Z and L. *)
Definition proposition_15 := forall N (l : bits N) d,
  Rmatrix l d = \sum_(x : bits N) Z l x * Lmatrix x d.

(** ** The paper's other statements: Section 2 *)

(** For $N \geq 1$, a step of the simple walk goes to each string at distance 1 with chance $1/N$,
    and to no other. *)
Definition remark_1 := forall N (x y : bits N), (0 < N)%N ->
  N%:R * cube N x y = (distance x y == 1%N)%:R.

(** For $N \geq 1$, the simple walk's one stationary law is uniform, and its matrix is symmetric. *)
Definition section_2_stationary := forall N, (0 < N)%N ->
  (forall p, stationary (cube N) p <-> forall x, p x = 1 / 2%:R ^+ N) /\
  forall x y, cube N x y = cube N y x.

(** Each possible step of the simple walk changes the parity of the number of ones. *)
Definition section_2_bipartite := forall N (x y : bits N),
  cube N x y != 0 -> odd (ones x + ones y).

(** Strings with the same first bit are adjacent if the rest are, and others if the rest agree. *)
Definition section_2_1_blocks := forall N a b (x y : bits N),
  adjacency N.+1 [tuple of a :: x] [tuple of b :: y] =
  if a == b then adjacency N x y else (x == y)%:R :> R.

(** A column of $Z$ whose index has $m$ ones is an eigenvector of the adjacency matrix for $N - 2m$.
    The columns are orthogonal, and the square of each has the sum $2^N$. *)
Definition section_2_1_eigenvectors := forall N (x y : bits N),
  scales (adjacency N) (fun j => Z j y) (N%:R - 2%:R * (ones y)%:R) /\
  \sum_(j : bits N) Z j x * Z j y = 2%:R ^+ N * (x == y)%:R.

(** For $N \geq 1$, the mean distance after $t$ steps from distance $d$ is
    $N/2 + (d - N/2)(1 - 2/N)^t$. The ledger's statement is the case $d = N$. *)
Definition remark_3_mean := forall N t (target x : bits N), (0 < N)%N ->
  \sum_y law (cube N) t x y * (distance y target)%:R =
  N%:R / 2%:R + ((distance x target)%:R - N%:R / 2%:R) * (1 - 2%:R / N%:R) ^+ t.

(** The mean times between all pairs of strings exist, and their matrix has this property. *)
Definition times_satisfy N (P : bits N -> bits N -> R) (property : _ -> Prop) :=
  exists2 H, forall x y, mean_hitting_time P (pred1 y) x (H x y) & property H.

(** For $N \geq 1$, the simple walk's mean times are symmetric, and 0 from a string to itself. *)
Definition definition_8 := forall N, (0 < N)%N ->
  times_satisfy N (cube N) (fun H => forall x y, H x y = H y x /\ H x x = 0).

(** For $N \geq 1$, the mean time to another string is 1 more than its average at the neighbours. *)
Definition equation_4 := forall N, (0 < N)%N ->
  times_satisfy N (cube N) (fun H => forall x y, x != y ->
    H x y = 1 + (\sum_j adjacency N x j * H j y) / N%:R).

(** For $N \geq 1$, the matrix of mean times solves $(I - P)H = J - 2^N I$. *)
Definition equation_5 := forall N, (0 < N)%N ->
  times_satisfy N (cube N) (fun H => forall x y,
    H x y - \sum_j cube N x j * H j y = 1 - 2%:R ^+ N * (x == y)%:R).

(** Corrected: For $N \geq 1$, the equation $(I - P + J/2^N)G = J - 2^N I$ has a solution, and for
    any solution the mean time from $x$ to $y$ is $G(x,y) - G(y,y)$. *)
Definition section_2_3_1_solution_corrected := forall N, (0 < N)%N ->
  let solves (G : bits N -> bits N -> R) := forall x y,
    G x y - \sum_j cube N x j * G j y + (\sum_j G j y) / 2%:R ^+ N = 1 - 2%:R ^+ N * (x == y)%:R in
  (exists G, solves G) /\
  forall G x y, solves G -> mean_hitting_time (cube N) (pred1 y) x (G x y - G y y).

(** ** Section 3.1 *)

(** Exchanges lead from one string to another exactly when the two have as many ones. *)
Definition section_3_1_1_components := forall N (x y : bits N),
  leads_to (@exchange R N) x y = (ones x == ones y).

(** An exchange keeps the distance to any string, or changes it by 2. *)
Definition section_3_1_1_steps := forall N (target x y : bits N), exchange N x y != 0 :> R ->
  let d := distance x target in let e := distance y target in [\/ e = d, e = d.+2 | e.+2 = d].

(** For $N \geq 1$, blocks of 1 give the simple walk, and a block of $N$ leads to the opposite
    string. *)
Definition remark_8 := forall N (x y : bits N), (0 < N)%N ->
  block N 1 x y = cube N x y /\ block N N x y = (distance x y == N)%:R :> R.

(** For $1 \leq k \leq N$, a block of $k$ leads with chance $1/(N - k + 1)$ to each string that
    differs in just $k$ consecutive bits, and to no other. *)
Definition remark_9 := forall N k (x y : bits N), (1 <= k <= N)%N ->
  let differ_from i := [forall j : 'I_N, (nth false x j != nth false y j) == (i <= j < i + k)%N] in
  (N - k + 1)%:R * block N k x y = [exists i : 'I_(N - k + 1), differ_from i]%:R :> R.

(** For $1 \leq k \leq N$, blocks of $k$ lead from each string to $2^{N-k+1}$ strings, and there are
    $2^{k-1}$ such sets. *)
Definition section_3_1_2_components := forall N k, (1 <= k <= N)%N ->
  let component x := [set y | leads_to (@block R N k) x y] in
  #|[set component x | x : bits N]| = (2 ^ (k - 1))%N /\
  forall x, #|component x| = (2 ^ (N - (k - 1)))%N.

(** [z] with the blocks of [k] switched that start at the ones of [u]. *)
Definition corner N k (z u : seq bool) : bits N :=
  word N (fun j => nth false z j (+) odd (\sum_(i < size u) (nth false u i && (i <= j < i + k)))).

(** For $1 \leq k \leq N$, number the strings of a component by which of the $N - k + 1$ blocks are
    switched. Blocks of $k$ then move those numbers as the simple walk does. *)
Definition section_3_1_2_cubes := forall N k (z : bits N) (u v : bits (N - (k - 1))),
  (1 <= k <= N)%N -> block N k (corner N k z u) (corner N k z v) = cube (N - (k - 1)) u v.

(** For $N \geq 2$, blocks of 2 lead from one string to another exactly when their distance is
    even. *)
Definition remark_10 := forall N (x y : bits N), (1 < N)%N ->
  leads_to (@block R N 2) x y = ~~ odd (distance x y).

(** Under switch 1-2, every string leads to the target. *)
Definition section_3_1_3_connected := forall N (target x : bits N), (0 < N)%N ->
  leads_to (@switch12 R N 1 target) x target.

(** Under switch 1-2, the target leads to just its neighbours and the strings at even distance. *)
Definition section_3_1_3_one_way := forall N (target x : bits N), (0 < N)%N ->
  let d := distance x target in leads_to (@switch12 R N 1 target) target x = ~~ odd d || (d == 1%N).

(** From distance 1, switch 1-2 arrives with chance $1/N$, and goes to distance 2 with chance
    $(N - 1)/N$. *)
Definition section_3_1_3_from_one := forall N (target x : bits N), distance x target = 1%N ->
  switch12 1 target x target = 1 / N%:R :> R /\
  \sum_(y : bits N | distance y target == 2%N) switch12 1 target x y = (N%:R - 1) / N%:R :> R.

(** Beyond distance 1, each possible step of switch 1-2 keeps the parity of the distance. *)
Definition section_3_1_3_parity := forall N (target x y : bits N), (1 < distance x target)%N ->
  switch12 1 target x y != 0 :> R -> odd (distance y target) = odd (distance x target).

(** For $N \geq 2$, the stationary probability of each string at even distance is $1/2^{N-1}$ times
    a number between $1 - 2/N$ and $1 + 2/N$. *)
Definition section_3_1_3_nearly_uniform := forall N (target x : bits N) (p : bits N -> R),
  (1 < N)%N -> stationary (switch12 1 target) p -> ~~ odd (distance x target) ->
  `|2%:R ^+ N.-1 * p x - 1| <= 2%:R / N%:R.

(** For $N \geq 1$, choose a uniform $i$ from 1 to $k$, then $i$ independent uniform sites, and flip
    those in turn. The chance to come from $x$ to $y$ is the mean of the first $k$ powers of $P$. *)
Definition equation_17 := forall N k (x y : bits N), (0 < N)%N ->
  let arrives (sites : seq 'I_N) := foldl (fun z (i : 'I_N) => flip 1 i z) x sites == y in
  \sum_(1 <= i < k.+1) \sum_(sites : i.-tuple 'I_N) (arrives sites)%:R / N%:R ^+ i / k%:R =
  (\sum_(1 <= i < k.+1) law (cube N) i x y) / k%:R.

(** For $1 \leq k \leq N$, the 1-to-$k$ walk's one stationary law is uniform. *)
Definition section_3_1_4_stationary := forall N k (p : bits N -> R), (1 <= k <= N)%N ->
  stationary (one_to_k N k) p <-> forall x, p x = 1 / 2%:R ^+ N.

(** A step of the 1-to-$k$ walk covers no distance above $k$. *)
Definition remark_11 := forall N k (x y : bits N), (k < distance x y)%N ->
  one_to_k N k x y = 0 :> R.

(** For $2 \leq k \leq N$, a step of the 1-to-$k$ walk may end where it began. *)
Definition remark_11_loops := forall N k (x : bits N), (2 <= k <= N)%N -> 0 < one_to_k N k x x :> R.

(** An eigenvector of the simple walk for $1 - 2m/N$ is one of the 1-to-$k$ walk, for the mean of
    the first $k$ powers of that number. *)
Definition equation_18 := forall N k m v,
  scales (cube N) v (lambda N m) -> scales (one_to_k N k) v (theta N k m).

(** ** Sections 3.2 and 4 *)

(** For $N \geq 1$, the mean time of switch 1-2 from a string at even distance is that of the simple
    walk in dimension $N - 1$, over a distance counted in flips of two adjacent bits. *)
Definition definition_14 := forall N (target x : bits N), (0 < N)%N -> ~~ odd (distance x target) ->
  mean_hitting_time (switch12 1 target) (pred1 target) x (cube_time N.-1 (pair_distance x target)).

(** For $1 \leq k \leq N$, the 1-to-$k$ walk's mean times are given by the formula of Theorem 3,
    with its own eigenvalues. *)
Definition section_3_2_2_pair_times := forall N k (x y : bits N), (1 <= k <= N)%N ->
  mean_hitting_time (one_to_k N k) (pred1 y) x
    (\sum_(l : bits N | ones l != 0%N) (Z l y ^+ 2 - Z l x * Z l y) / (1 - theta N k (ones l))).

(** For $N, t \geq 1$, steps of exactly $2t$ basic moves lead from one string to another exactly
    when their distance is even. *)
Definition section_3_2_3_even_powers := forall N t (x y : bits N), (0 < N)%N -> (0 < t)%N ->
  leads_to (law (cube N) (2 * t)) x y = ~~ odd (distance x y).

(** For $N \geq 1$, the 1-to-1 walk and the first power of the simple walk both take the time of
    Theorem 4. *)
Definition section_3_2_3_one_mutation := forall N (x y : bits N), (0 < N)%N ->
  mean_hitting_time (one_to_k N 1) (pred1 y) x (cube_time N (distance x y)) /\
  mean_hitting_time (law (cube N) 1) (pred1 y) x (cube_time N (distance x y)).

(** For $N \geq 3$, the 1-to-2 walk is faster than the simple walk between any two strings at a
    distance of 2 or more. *)
Definition section_3_2_3_two_mutations_corrected := forall N (x y : bits N),
  (2 < N)%N -> (1 < distance x y)%N ->
  exists2 h, mean_hitting_time (one_to_k N 2) (pred1 y) x h & h < cube_time N (distance x y).

(** For $N \geq 2$, the 1-to-2 walk is slower than the simple walk between any two neighbours. *)
Definition section_3_2_3_two_mutations_neighbour := forall N (x y : bits N),
  (1 < N)%N -> distance x y = 1%N ->
  exists2 h, mean_hitting_time (one_to_k N 2) (pred1 y) x h & cube_time N 1 < h.

(** Corrected: For $N \geq 1$ and strings at an even distance, the mean time with an odd number of
    basic moves in each step does not rise with that number. *)
Definition section_3_2_3_best_at_N_corrected := forall N j k (x y : bits N),
  (0 < N)%N -> odd j -> odd k -> (j <= k)%N -> ~~ odd (distance x y) ->
  exists hj hk, [/\ mean_hitting_time (law (cube N) j) (pred1 y) x hj,
                    mean_hitting_time (law (cube N) k) (pred1 y) x hk & hk <= hj].

(** Between two different strings at an even distance, steps of two basic moves are faster than
    steps of any odd number. *)
Definition section_3_2_3_optimal_weights_even := forall N k (x y : bits N),
  odd k -> x != y -> ~~ odd (distance x y) ->
  exists h2 hk, [/\ mean_hitting_time (law (cube N) 2) (pred1 y) x h2,
                    mean_hitting_time (law (cube N) k) (pred1 y) x hk & h2 < hk].

(** Split $s$ letters into two classes, and let $N \geq 1$. The mean time of the basic walk to match
    the classes of a target, averaged over all starts and targets, is $2 - 2/s$ times the simple
    walk's average time on two letters. *)
Definition definition_18_random_target := forall (A : finType) (class : A -> bool) N,
  (0 < N)%N -> (forall b, exists a, class a = b) -> let s : R := #|A|%:R in
  exists2 h, forall x y : N.-tuple A,
    mean_hitting_time (basic A N) (fun z => map class z == map class y) x (h x y)
  & (\sum_y \sum_x h x y) / (s ^+ N * s ^+ N) =
    (2%:R - 2%:R / s) * (\sum_(d < N.+1) 'C(N, d)%:R * cube_time N d) / 2%:R ^+ N.

(** The hitting time T has the variance [v]: the mean of T^2 is the sum of (2t + 1) P(T > t). *)
Definition has_variance {T : finType} (P : T -> T -> R) target x v :=
  exists2 h, mean_hitting_time P target x h
  & tends_to (fun n => \sum_(t < n) (2 * t + 1)%:R * survival P target t x) (v + h ^+ 2).

(** Over the same positive distance, the basic walk's hitting time has a larger variance on a larger
    alphabet. The ledger's statement compares two letters with three. *)
Definition section_4_4_variance_every_distance := forall (A B : finType) N
    (x target : N.-tuple A) (x' target' : N.-tuple B),
  (#|A| < #|B|)%N -> x != target -> distance x' target' = distance x target ->
  exists v v', [/\ has_variance (basic A N) (pred1 target) x v,
                   has_variance (basic B N) (pred1 target') x' v' & v < v'].

(** Definition 16. A letter is one of two classes, or [None] if it is hydrophobic. *)
Definition hydrophobic (x y : seq (option bool)) : R :=
  (count (fun p => (p.1 == None) || (p.2 == None)) (zip x y))%:R.
Definition binding (x y : seq (option bool)) : R :=
  (count (fun p => [&& p.1 != None, p.2 != None & p.1 != p.2]) (zip x y))%:R + hydrophobic x y.

(** The distance of Definition 16 lies between $N$ and the number of sites at which either string is
    hydrophobic. *)
Definition definition_16_bounds := forall N (x y : N.-tuple (option bool)),
  hydrophobic x y <= binding x y <= N%:R.

(** The least distance of Definition 16 to a string is the number of its hydrophobic sites. *)
Definition definition_16_optimum := forall N (y : N.-tuple (option bool)),
  (exists x : N.-tuple _, binding x y = hydrophobic y y) /\
  forall x : N.-tuple _, hydrophobic y y <= binding x y.

(** ** The definitions mean what they should *)

(** Each walk is a Markov chain. *)
Definition walks_are_chains := forall N, (0 < N)%N ->
  [/\ stochastic (cube N), forall A : finType, (1 < #|A|)%N -> stochastic (@basic R A N),
      (1 < N)%N -> stochastic (@exchange R N),
      forall k, (1 <= k <= N)%N -> stochastic (@block R N k) /\ stochastic (@one_to_k R N k)
    & forall a (target : bits N), (1 <= a <= N)%N -> stochastic (@switch12 R N a target)].

(** Where every state leads to the target, the mean hitting times exist, and are the one solution
    of the first-step equations. *)
Definition first_step_analysis := forall (T : finType) (P : T -> T -> R) (target : pred T),
  stochastic P -> (forall x, exists2 y, target y & leads_to P x y) ->
  (exists h, forall x, mean_hitting_time P target x (h x)) /\
  forall h, (forall x, mean_hitting_time P target x (h x)) <->
            (forall x, h x = if target x then 0 else 1 + \sum_y P x y * h y).

(** No statement is empty: every distance and every number of ones occurs, every chain with a state
    has a recurrent one, each eigenvalue has an eigenvector, and neither 1 - lambda nor 1 - theta
    is 0 where we divide by it. *)
Definition nothing_is_empty :=
  [/\ forall (A : finType) N (target : N.-tuple A) d, (1 < #|A|)%N -> (d <= N)%N ->
        exists x : N.-tuple A, distance x target = d,
      forall (T : finType) (P : T -> T -> R), stochastic P -> T -> exists x, recurrent P x,
      forall N t (start : bits N), (1 < N)%N -> exists x, law (exchange N) t start x != 0 :> R,
      forall N m, (0 < N)%N -> (m <= N)%N ->
        exists2 l : bits N, ones l = m & scales (cube N) (Z l) (lambda N m) /\ Z l l != 0
    & forall N k m, (0 < k)%N -> (0 < m <= N)%N -> lambda N m != 1 /\ theta N k m != 1].

End Statements.
