(** * The one premise

    Remark 2 rests on the theorem of Ethier and Kurtz: the rescaled distance has a
    fluid limit, whose velocity is the mean step. That convergence is neither
    stated nor proved here: the premise only names the velocity. Nothing in the
    library loads this file, and a theorem that uses it is never reported as
    closed. *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactHM Require Import Compatibility Certificates.Language Certificates.Quantities.
From ExactHM Require Facts.Stated.

Axiom ethier_kurtz : forall R : archiRealFieldType,
  {velocity : R -> R | forall functions, holds (paper functions velocity) Stated.ethier_kurtz}.

Definition velocity R := sval (ethier_kurtz R).

Lemma velocity_is_mean_step (R : archiRealFieldType) (functions : elementary R) :
  holds (paper functions (velocity R)) Stated.ethier_kurtz.
Proof. exact: (svalP (ethier_kurtz R)). Qed.
