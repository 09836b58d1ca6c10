(** * What a certificate may use without citing it

    A bit or a pattern is an integer, and exp, log and sqrt have their signs.
    This is all that an exported proof knows of the quantities, beyond what it cites. *)

From Coq Require Import BinInt String.
From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility.
From ExactHM Require Import Certificates.Language Certificates.Quantities Certificates.Integers.
From ExactHM Require Import Certificates.Operations Certificates.Signs.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record whole_quantities {R : archiRealFieldType} (quantity : string -> seq R -> R) : Prop := {
  whole_digits : forall x y,
    integer (quantity "bit"%string [:: x; y]) /\ integer (quantity "pattern"%string [:: x; y]);
  exp_positive : forall x, signed Positive (quantity "exp"%string [:: x]);
  signed_exp : forall s x, signed s x -> signed s (quantity "exp"%string [:: x] ⊖ num R 1);
  signed_log : forall s x, signed s x -> signed Positive (add (num R 1) x) ->
    signed s (quantity "log"%string [:: add (num R 1) x]);
  signed_sqrt : forall s x, signed s x -> signed NonNegative x ->
    signed s (quantity "sqrt"%string [:: x]) }.

Lemma signed_like (R : archiRealFieldType) s (x y : R) :
  Num.sg y = Num.sg x -> signed s x -> signed s y.
Proof. by move=> same; rewrite /signed -sgr_eq0 -sgr_lt0 -same sgr_eq0 sgr_lt0. Qed.

Lemma paper_is_whole (R : archiRealFieldType) (functions : elementary R) velocity :
  whole_quantities (paper functions velocity).
Proof.
split=> [x y | x | s x | s x sx | s x sx].
- rewrite /paper /= /counted.
  by case: ifP => _; split; first [exact: integer0 | exact: integer_nat].
- exact/PositiveP/exponential_gt0.
- exact/signed_like/sg_exponential.
- by move/PositiveP/(sg_logarithm functions)/signed_like; apply.
- by move/NonNegativeP/(sg_square_root functions)/signed_like; apply.
Qed.

(** So a theorem for all [functions] says something in every field. *)
Lemma elementary_inhabited (R : archiRealFieldType) : inhabited (elementary R).
Proof.
constructor; apply: (@Elementary R (fun x => 1 + Num.sg x / 2%:R) (fun x => x - 1) id) => // x.
- case: sgrP => _; rewrite ?mul0r ?addr0 ?ltr01 //; first by rewrite addr_gt0 ?divr_gt0 ?ltr0n ?ltr01.
  by rewrite mulN1r subr_gt0 invf_lt1 ?ltr0n ?ltr1n.
- by rewrite addrC addKr sgrM sgr_id sgrV sgr_nat mulr1.
- by rewrite [_ - 1]addrC addKr.
Qed.
