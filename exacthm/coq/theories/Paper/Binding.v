(** * Definition 16: the distance between strings with hydrophobic letters *)

From mathcomp Require Import all_ssreflect all_algebra zify.
From ExactHM Require Import Compatibility.
From ExactHM Require Statements.

Import GRing.Theory Num.Theory Statements.

(** Proof. Each such site adds 1 to the distance, and each other site 0 or 1. *)
Theorem definition_16_bounds (R : archiRealFieldType) : Statements.definition_16_bounds R.
Proof.
move=> N x y; rewrite /binding -natrD !ler_nat leq_addl.
rewrite -[X in _ <= X](size_tuple [tuple of zip x y]) /=.
by elim: (zip x y) => // -[[a|] [b|]] rest /=; lia.
Qed.

(** Proof. Each of those sites adds 1 to the distance from any string, and the string itself has no
    other mismatch. *)
Theorem definition_16_optimum (R : archiRealFieldType) : Statements.definition_16_optimum R.
Proof.
move=> N y; split=> [|x].
  exists y; rewrite /binding -natrD; congr _%:R%R; rewrite -[RHS]add0n; congr (_ + _).
  by elim: (tval y) => //= a rest ->; rewrite eqxx !andbF.
rewrite /binding -natrD ler_nat; apply: leq_trans (leq_addl _ _).
have : size x = size y by rewrite !size_tuple.
elim: (tval y) (tval x) => [|b rest IH] [|a other] //= [/IH]; apply: leq_add.
by case: a; case: b.
Qed.
