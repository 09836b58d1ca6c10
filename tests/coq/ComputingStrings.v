(** * Computing StringLanguage.v over the rationals

    test_strings.py puts this after Computing.v, and appends its goals. *)

From ExactHM Require Import Walks.Basic Certificates.Integers.

Section Twins.
Variable W : string_walk.

Definition no_quantity : String.string -> seq Q -> Q := fun _ _ => 0.
Definition no_constant : point Q := fun=> 0.
Local Notation constant := (value no_quantity no_constant).

Definition fitness_twin (d : Q) :=
  let program := on_distance W [::] in
  total (enabled no_quantity program no_constant [:: d] (fitness W))
        (value no_quantity (point_at program no_constant [:: d])).

Definition power_twin (x e : Q) :=
  let n := find (fun n => n%:R == e) (iota 0 10) in if n%:R == e then x ^+ n else power x e.

Definition keeps_twin d e :=
  let: (old, new) := (fitness_twin d, fitness_twin e) in
  if old <= new then 1
  else if StringLanguage.ratio W is Some r then power_twin (constant r) (old - new) else 0.

Lemma keepsE : keeps no_quantity W no_constant =2 keeps_twin.
Proof.
move=> d e; rewrite /keeps /sum_at /earned !(totalE _ (frefl _)) /keeps_twin /power_twin.
by case: StringLanguage.ratio => // r; move: (find _ _) => n; case: eqP => // is_n; rewrite -power_nat is_n.
Qed.

Variables (A : finType) (alphabet : seq A) (N : nat) (goal : N.-tuple A).
Hypotheses (listed : lists alphabet) (several : (0 < N)%N && (1 < size alphabet)%N).
Local Notation states := (strings alphabet N).

Definition mutant_twin (x y : N.-tuple A) : Q :=
  let p := constant (rate W) in
  if mutating W is OneSite
  then p * ((distance x y == 1%N)%:R / (N%:R * ((size alphabet)%:R - 1))) + (1 - p) * (x == y)%:R
  else foldr (fun u rest => (if u.1 == u.2 then 1 - p else p) * rest) 1 (zip x y).

Lemma mutantE : @mutant _ no_quantity W no_constant A N =2 mutant_twin.
Proof.
have counted : #|A| = size alphabet.
  by case: listed => /card_uniqP <- complete; apply: eq_card => a; rewrite complete.
move=> x y; rewrite /mutant /mutant_twin; case: mutating.
  by case/andP: several => ? ?; rewrite /one_site basicE ?counted.
rewrite -(foldr_map _ *%R) foldrE big_map big_tuple; apply: eq_bigr => i _.
by rewrite (tnth_nth (tnth x i, tnth x i)) nth_zip ?size_tuple // -!tnth_nth.
Qed.

Definition step_twin x y :=
  let kept z := keeps_twin (far Q goal x) (far Q goal z) in
  mutant_twin x y * kept y + if x == y then total states (fun z => mutant_twin x z * (1 - kept z)) else 0.

Lemma step_twinE : string_step no_quantity W no_constant goal =2 step_twin.
Proof.
move=> x y; rewrite /string_step /selected /step_twin mutantE keepsE; case: eqP; rewrite ?mul0r // mul1r => _.
by congr (_ + _); apply: (sum_listed (strings_listed N listed)) => z; rewrite mutantE keepsE.
Qed.

Local Notation ends c := (fun x => is_met no_quantity W no_constant c (far Q goal x)).

Definition arrival_from x t :=
  arrival (string_step no_quantity W no_constant goal) (ends (arrives_at W)) (ends (fails_at W)) t x.

Fixpoint arrival_twin t x : Q :=
  if ends (arrives_at W) x then (t == 0%N)%:R else if ends (fails_at W) x then 0
  else if t is t.+1 then total states (fun y => step_twin x y * arrival_twin t y) else 0.

Lemma arrival_twinE : arrival_from =2 fun x t => arrival_twin t x.
Proof.
move=> x t; rewrite /arrival_from; elim: t x => //= t IH x; do 2!case: ifP => // _.
by apply: (sum_listed (strings_listed N listed)) => y; rewrite step_twinE IH.
Qed.

End Twins.

Lemma two_listed : lists [:: false; true]. Proof. by split=> // -[]. Qed.
Lemma three_listed : lists three_letters. Proof. by split=> // -[[]|]. Qed.
