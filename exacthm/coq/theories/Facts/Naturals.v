(** * From a stated fact to a goal about natural numbers

    A fact of Stated.v speaks of elements of the field, under names that are
    strings. Two tactics put it in ordinary terms.

    [open_fact] starts the proof of [holds (paper functions velocity) Stated.name]. It
    shows that every term is defined, and leaves one goal,

      forall variables, condition -> ... -> condition -> claim /\ ... /\ claim.

    The integer variables come first, in the order of the statement's list. Each
    is a [nat] if the conditions bound it below by 0, and an [int] otherwise.
    Conditions that say only [0 <= n] are dropped. For example,

      Lemma first_step (R : archiRealFieldType) (functions : elementary R) velocity :
        holds (paper functions velocity) Stated.first_step.
      Proof.
      open_fact=> N d s s_gt1 d_gt0 d_le.

    leaves an equation between [move_to R N s d ...] and the [hitting_time]s from
    [spell N s 1 d.-1], [spell N s 1 d] and [spell N s 1 d.+1].

    [evaluate], which [open_fact] has already run once, rewrites the goal:
    - a quantity becomes its entry in the table of Quantities.v if its arguments
      are natural numbers, and 0 if one is negative;
    - [sum], [power] and [choose] become [\sum_(m <= i < n)], [^+] and ['C(n, k)];
    - an inequality between integers becomes one in [nat], or else in [int].
    It asks [lia] for signs, so it uses the hypotheses in the context. Where the
    sign of an argument is open, [counted "name" arguments] stays. Then split the
    cases and run it again: [case: e => e; evaluate] for an [int], and
    [case: (posnP d) => [-> | d_gt0]; evaluate] for the argument d - 1.

    [linear] is [lia], and much faster when the context holds many inequalities.

    Digits.v has worked examples, and lemmas for the sums that arise. *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect all_algebra ssrZ zify.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Certificates.Language Certificates.Integers Certificates.Quantities.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** ** Being defined and being true, apart *)

Definition assuming (T : Type) (P : T -> Prop) (l : seq T) (goal : Prop) :=
  foldr (fun x (rest : Prop) => P x -> rest) goal l.

(** [every], with no [True] at the end. *)
Fixpoint each (T : Type) (P : T -> Prop) (l : seq T) : Prop :=
  match l with [::] => True | [:: x] => P x | x :: l => P x /\ each P l end.

Lemma holds_apart (R : archiRealFieldType) (q : string -> seq R -> R) claims conditions names :
  let typed (p : point R) := assuming (fun name => integer (p name)) names in
  has_series claims = false ->
  (forall p, typed p (under q p conditions (every (meaningful q p) claims))) ->
  (forall p, typed p (assuming (true_at q p) conditions (each (true_at q p) claims))) ->
  holds q (Statement claims conditions names None).
Proof.
rewrite /holds /typed /= => -> is_defined is_true p p_typed.
have use goal : assuming (fun name => integer (p name)) names goal -> goal.
  by elim: (names) p_typed => //= name rest IH [Zname /IH use] /(_ Zname).
elim: conditions {is_defined is_true}(use _ (is_defined p)) (use _ (is_true p)) => /=.
  elim: claims => //= c [|c' rest] IH [c_defined rest_defined] //.
  by case=> c_true /(IH rest_defined).
by move=> c rest IH [c_defined rest_defined] rest_true; split=> // c_true; apply: IH; auto.
Qed.

(** ** Expressions that are casts

    Each lemma is one step of [find_int] or [find_nat]. *)

Section Casts.
Variable R : archiRealFieldType.
Implicit Types (x y : R) (a b : int) (m n : nat).

Lemma int_add x y a b : x = a%:~R -> y = b%:~R -> x + y = (a + b)%:~R.
Proof. by move=> -> ->; rewrite rmorphD. Qed.

Lemma int_opp x a : x = a%:~R -> - x = (- a)%:~R.
Proof. by move=> ->; rewrite rmorphN. Qed.

Lemma int_mul x y a b : x = a%:~R -> y = b%:~R -> x * y = (a * b)%:~R.
Proof. by move=> -> ->; rewrite rmorphM. Qed.

Lemma int_exp x a n : x = a%:~R -> x ^+ n = (a ^+ n)%:~R.
Proof. by move=> ->; rewrite rmorphXn. Qed.

Lemma int_power x y a b : x = a%:~R -> y = b%:~R -> 0 <= b -> power x y = (a ^+ `|b|)%:~R.
Proof. by move=> -> ->; case: b => // n _; rewrite power_int rmorphXn. Qed.

Lemma nat_int x a n : x = a%:~R -> a = n -> x = n%:R.
Proof. by move=> -> ->. Qed.

Lemma nat_succ x n : x = n%:R -> x + 1 = n.+1%:R.
Proof. by move=> ->; rewrite mulrSr. Qed.

Lemma nat_pred x n : x = n%:R -> (0 < n)%N -> x - 1 = n.-1%:R.
Proof. by move=> -> n_gt0; rewrite -subn1 natrB. Qed.

Lemma nat_add x y m n : x = m%:R -> y = n%:R -> x + y = (m + n)%:R.
Proof. by move=> -> ->; rewrite natrD. Qed.

Lemma nat_sub x y m n : x = m%:R -> y = n%:R -> (n <= m)%N -> x - y = (m - n)%:R.
Proof. by move=> -> -> /natrB ->. Qed.

Lemma nat_mul x y m n : x = m%:R -> y = n%:R -> x * y = (m * n)%:R.
Proof. by move=> -> ->; rewrite natrM. Qed.

Lemma nat_exp x m n : x = m%:R -> x ^+ n = (m ^ n)%:R.
Proof. by move=> ->; rewrite natrX. Qed.

Lemma nat_cons x n xs ns :
  x = n%:R -> xs = [seq n%:R | n <- ns] -> x :: xs = [seq n%:R | n <- n :: ns].
Proof. by move=> -> ->. Qed.

(** ** Comparisons and operations at casts *)

Lemma int_le x y a b : x = a%:~R -> y = b%:~R -> (x <= y) = (a <= b).
Proof. by move=> -> ->; rewrite ler_int. Qed.

Lemma Z_le x y a b : x <= y -> x = a%:~R -> y = b%:~R -> BinInt.Z.le (Z_of_int a) (Z_of_int b).
Proof. by move=> + x_eq y_eq; rewrite (int_le x_eq y_eq); lia. Qed.

Lemma int_eq x y a b : x = a%:~R -> y = b%:~R -> (x == y) = (a == b).
Proof. by move=> -> ->; rewrite eqr_int. Qed.

Lemma nat_le x y m n : x = m%:R -> y = n%:R -> (x <= y) = (m <= n)%N.
Proof. by move=> -> ->; rewrite ler_nat. Qed.

Lemma nat_le_pred x y m n : x = m%:R -> y = n%:R -> (x <= y - 1) = (m < n)%N.
Proof. by move=> -> ->; rewrite lerBrDr -mulrSr ler_nat. Qed.

Lemma power_at x y n : y = n%:R -> power x y = x ^+ n.
Proof. by move=> ->; rewrite power_nat. Qed.

Lemma choose_at x y n m : x = n%:R -> y = m%:R -> choose x y = 'C(n, m)%:R.
Proof. by move=> -> ->; rewrite choose_nat. Qed.

Lemma choose_below x y a : y = a%:~R -> a < 0 -> choose x y = 0.
Proof. by move=> -> a_lt0; rewrite choose_negative ?ltrz0 //; apply: integer_int. Qed.

Lemma choose_neq0 x y a b : x = a%:~R -> y = b%:~R -> 0 <= b <= a -> choose x y != 0.
Proof.
move=> -> ->; case: b => // m; case: a => // n m_le.
by rewrite choose_nat pnatr_eq0 -lt0n bin_gt0.
Qed.

Lemma sum_at (f : R -> R) (g : nat -> R) x y m n :
  x = m%:R -> y + 1 = n%:R -> (m <= n)%N -> (forall i, (m <= i < n)%N -> f i%:R = g i) ->
  sum f x y = \sum_(m <= i < n) g i.
Proof.
move=> -> y_eq m_le f_eq; rewrite -(eq_big_nat _ _ f_eq).
rewrite (sum_count _ (n := n - m)); last by rewrite natrB // addrAC y_eq.
rewrite -[in RHS](add0n m) big_addn big_mkord.
by apply: eq_bigr => i _; rewrite natrD addrC.
Qed.

(** ** Quantities at casts *)

Lemma to_nat_nat n : to_nat (n%:R : R) = n.
Proof. by rewrite /to_nat to_int_nat. Qed.

Lemma natural_nat n : natural (n%:R : R).
Proof. by rewrite /natural to_nat_nat. Qed.

Definition entry name : seq nat -> R :=
  foldr (fun row other => if String.eqb name row.1 then row.2 else other) (fun=> 0) (table R).

Lemma counted_at name xs ns : xs = [seq n%:R | n <- ns] -> counted name xs = entry name ns.
Proof.
move=> ->; rewrite /counted (mapK to_nat_nat) all_map.
by rewrite (eq_all natural_nat) all_predT.
Qed.

Lemma unnatural_head x xs a : x = a%:~R -> a < 0 -> ~~ all (@natural R) (x :: xs).
Proof.
rewrite -(ltrz0 R) => <- x_lt0; apply/nandP; left.
by apply: contraTN x_lt0 => /eqP <-; rewrite -leNgt ler0n.
Qed.

Lemma unnatural_tail x xs : ~~ all (@natural R) xs -> ~~ all (@natural R) (x :: xs).
Proof. by move=> /negPf /= ->; rewrite andbF. Qed.

Lemma counted_below name xs : ~~ all (@natural R) xs -> counted name xs = 0.
Proof. by rewrite /counted => /negPf ->. Qed.

Lemma multiplicity_at (T : nat -> finType) (P : forall N, T N -> T N -> R) x n c :
  x = n%:R -> multiplicity_in P x c = (Definitions.multiplicity (P n) c)%:R.
Proof. by move=> ->; rewrite /multiplicity_in natural_nat to_nat_nat. Qed.

End Casts.

(** ** The tactics *)

(** [lia], whose time would double with each hypothesis that is a boolean. *)
Ltac linear :=
  repeat match goal with
  | H : is_true (_ && _) |- _ => destruct (andP H); clear H
  | H : is_true (_ <= _)%N |- _ => apply (elimT leP) in H
  | H : is_true (?x <= _) |- _ => assert_fails (pose (x : int)); clear H
  end; lia.

(** Solves [x = ?a%:~R]. *)
Ltac find_int :=
  lazymatch goal with
  | |- _%:~R = _ => reflexivity
  | |- ?n%:R = _ => exact (pmulrn 1 n)
  | |- 0 = _ => exact (pmulrn 1 0)
  | |- 1 = _ => exact (pmulrn 1 1)
  | |- _ + _ = _ => eapply int_add; find_int
  | |- - _ = _ => eapply int_opp; find_int
  | |- _ * _ = _ => eapply int_mul; find_int
  | |- _ ^+ _ = _ => eapply int_exp; find_int
  | |- power _ _ = _ => eapply int_power; [find_int | find_int | linear]
  end.

(** Solves [x = ?n%:R]. *)
Ltac find_nat :=
  match goal with
  | |- _%:R = _ => reflexivity
  | |- 0 = _ => exact (esym (mulr0n 1))
  | |- 1 = _ => exact (esym (mulr1n 1))
  | |- ?x - 1 + 1 = _ => refine (etrans (subrK 1 x) _); find_nat
  | |- _ + 1 = _ => eapply nat_succ; find_nat
  | |- _ - 1 = _ => eapply nat_pred; [find_nat | linear]
  | |- _ - _ = _ => eapply nat_sub; [find_nat | find_nat | linear]
  | |- _ + _ = _ => eapply nat_add; find_nat
  | |- _ * _ = _ => eapply nat_mul; find_nat
  | |- _ ^+ _ = _ => eapply nat_exp; find_nat
  | |- _ ^+ _ = _ => eapply (nat_int (n := 1)); [find_int | linear]
  end.

Ltac find_nats := first [eapply nat_cons; [find_nat | find_nats] | exact (erefl (map _ [::]))].

Ltac find_negative :=
  first [ lazymatch goal with
          | |- is_true (~~ all _ (_%:R :: _)) => fail
          | |- _ => eapply unnatural_head; [find_int | linear]
          end
        | apply unnatural_tail; find_negative ].

(** Replaces [t] in the goal by what [solver] finds it equal to. *)
Ltac replace_by t solver :=
  let E := fresh in
  eassert (E : t = _) by solver; pattern t; refine (eq_ind_r _ _ E); clear E; cbv beta.

Ltac look_up :=
  etransitivity; [eapply counted_at; find_nats |];
  cbv [entry table foldr fst snd one_more no_more String.eqb Ascii.eqb Bool.eqb]; reflexivity.

Ltac tidy_casts :=
  repeat match goal with
  | |- context [@intmul ?R ?one (int_of_Z ?z)] =>
      let old := constr:(@intmul R one (int_of_Z z)) in
      lazymatch eval compute in (int_of_Z z) with
      | Posz 0 => change old with (0 : R)
      | Posz 1 => change old with one
      | Posz ?n => change old with (one *+ n)
      end
  | |- context [@intmul ?R ?one (Posz ?n)] => change (@intmul R one (Posz n)) with (one *+ n)
  end.

Ltac evaluate :=
  tidy_casts;
  repeat match goal with
  | |- context [@power ?R ?x ?y] => replace_by (@power R x y) ltac:(eapply power_at; find_nat)
  | |- context [@counted ?R ?name ?xs] => replace_by (@counted R name xs) look_up
  | |- context [@counted ?R ?name ?xs] =>
      replace_by (@counted R name xs) ltac:(eapply counted_below; find_negative)
  | |- context [@multiplicity_in ?R ?T ?P ?x ?c] =>
      replace_by (@multiplicity_in R T P x c) ltac:(eapply multiplicity_at; find_nat)
  | |- context [@choose ?R ?x ?y] =>
      replace_by (@choose R x y)
        ltac:(first [eapply choose_at; find_nat | eapply choose_below; [find_int | linear]])
  | |- context [@sum ?R ?f ?x ?y] =>
      replace_by (@sum R f x y)
        ltac:(eapply sum_at; [find_nat | find_nat | linear | intros ? ?; evaluate; reflexivity])
  | |- context [@Order.le ?d ?R ?x ?y] =>
      replace_by (@Order.le d R x y)
        ltac:(first [ lazymatch y with _ - 1 => eapply nat_le_pred; find_nat end
                    | eapply nat_le; find_nat | eapply int_le; find_int ])
  | |- context [@eq_op ?R ?x ?y] => replace_by (@eq_op R x y) ltac:(eapply int_eq; find_int)
  end.

(** Restates a comparison of integers in [int]. *)
Ltac in_int :=
  lazymatch goal with
  | |- context [@Order.le ?d ?R ?x ?y] =>
      replace_by (@Order.le d R x y) ltac:(eapply int_le; find_int)
  | |- context [@eq_op ?R ?x ?y] => replace_by (@eq_op R x y) ltac:(eapply int_eq; find_int)
  end.

(** Adds to the context what the condition [H] says, if it compares integers. *)
Ltac learn H :=
  try lazymatch type of H with
  | is_true (_ <= _) => eassert (BinInt.Z.le _ _) by (eapply (Z_le H); find_int)
  end.

Ltac show_defined :=
  lazymatch goal with
  | |- True => exact I
  | |- _ /\ _ => split; show_defined
  | |- [/\ _, _, _ & _] => split; show_defined
  | |- [/\ _, _, _, _ & _] => split; show_defined
  | |- _ \/ _ => first [right; show_defined | left; show_defined]
  | |- integer _ -> _ => let E := fresh in intros [? E]; rewrite ?E; show_defined
  | |- forall _, _ => let H := fresh in intro H; learn H; show_defined
  | |- integer _ => eexists; find_int
  | |- is_true (_ * _ != 0) => apply mulf_neq0; show_defined
  | |- is_true (choose _ _ != 0) => eapply choose_neq0; [find_int | find_int | linear]
  | |- _ => in_int; linear
  end.

(** Makes a [nat] of each [int] that the conditions bound below by 0. *)
Ltac find_naturals :=
  lazymatch goal with
  | |- _ -> _ => let H := fresh in intro H; learn H; find_naturals; revert H
  | |- _ => repeat match goal with z : int |- _ => destruct z as [z | z]; [| exfalso; linear] end
  end.

Ltac drop_trivial :=
  lazymatch goal with
  | |- is_true (0 <= _)%N -> _ => intros _; drop_trivial
  | |- _ -> _ => let H := fresh in intro H; drop_trivial; revert H
  | |- _ => idtac
  end.

Ltac name_for name :=
  lazymatch name with
  | "N"%string => fresh "N" | "a"%string => fresh "a" | "b"%string => fresh "b"
  | "d"%string => fresh "d" | "e"%string => fresh "e" | "i"%string => fresh "i"
  | "j"%string => fresh "j" | "k"%string => fresh "k" | "l"%string => fresh "l"
  | "m"%string => fresh "m" | "n"%string => fresh "n" | "s"%string => fresh "s"
  | "y"%string => fresh "y" | _ => fresh "x"
  end.

(** Turns the values of the point [p] into variables, and evaluates the goal under them. *)
Ltac open_variables p :=
  lazymatch goal with
  | |- integer (p ?name) -> _ =>
      let z := name_for name in move=> [z ->]; open_variables p; revert z
  | |- context [p ?name] =>
      let x := name_for name in generalize (p name); intro x; open_variables p; revert x
  | |- _ =>
      find_naturals; evaluate; drop_trivial;
      repeat match goal with H : BinInt.Z.le _ _ |- _ => clear H end
  end.

Ltac open_fact :=
  lazymatch goal with |- holds _ ?fact => unfold fact end;
  let p := fresh "p" in
  (apply holds_apart; first reflexivity); intro p;
  cbv [assuming each every under foldr map nth meaningful true_at defined in_domain value compare
       update lhs rhs sign term_of_Z paper String.eqb Ascii.eqb Bool.eqb];
  [tidy_casts; show_defined | tidy_casts; open_variables p; clear p].
