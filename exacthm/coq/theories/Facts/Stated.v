(** * The facts that a certificate may cite

    Written by coq/statements.py. The files beside this one prove them. *)

From Coq Require Import String.
From mathcomp Require Import all_ssreflect.
From ExactHM Require Import Certificates.Language.

Local Open Scope string_scope.

Definition negative_factorial := Statement
  [:: InvFact "m" == 0]%claim
  [:: "m" <= Neg 1]%claim
  [:: "m"] None.

Definition exp_sum := Statement
  [:: Call "exp" [:: "x" + "y"] == Call "exp" [:: Var "x"] * Call "exp" [:: Var "y"];
      Call "exp" [:: 0] == 1]%claim
  [::]%claim
  [::] None.

Definition exp_tangent := Statement
  [:: Call "exp" [:: Var "x"] >= 1 + "x";
      Call "exp" [:: Var "x"] > 0]%claim
  [::]%claim
  [::] None.

Definition exp_convex := Statement
  [:: Call "exp" [:: Var "x"] > 1 + "x"]%claim
  [:: "x" != 0]%claim
  [::] None.

Definition exp_taylor_below := Statement
  [:: Call "exp" [:: Var "x"] >= Sum ("x" ^ "k" * InvFact "k") "k" 0 "n"]%claim
  [:: "n" >= 0; "x" ^ ("n" + 1) >= 0]%claim
  [:: "n"] None.

Definition exp_taylor_above := Statement
  [:: Call "exp" [:: Var "x"] <= Sum ("x" ^ "k" * InvFact "k") "k" 0 "n"]%claim
  [:: "n" >= 0; "x" ^ ("n" + 1) <= 0]%claim
  [:: "n"] None.

Definition exp_log := Statement
  [:: Call "exp" [:: Call "log" [:: Var "x"]] == "x"]%claim
  [:: "x" > 0]%claim
  [::] None.

Definition log_exp := Statement
  [:: Call "log" [:: Call "exp" [:: Var "x"]] == "x"]%claim
  [::]%claim
  [::] None.

Definition log_product := Statement
  [:: Call "log" [:: "x" * "y"] == Call "log" [:: Var "x"] + Call "log" [:: Var "y"]]%claim
  [:: "x" > 0; "y" > 0]%claim
  [::] None.

Definition log_power := Statement
  [:: Call "log" [:: "x" ^ "n"] == "n" * Call "log" [:: Var "x"]]%claim
  [:: "x" > 0]%claim
  [:: "n"] None.

Definition sqrt_square := Statement
  [:: Call "sqrt" [:: Var "x"] ^ 2 == "x"]%claim
  [:: "x" >= 0]%claim
  [::] None.

Definition bits := Statement
  [:: Call "bit" [:: Var "x"; Var "i"] ^ 2 == Call "bit" [:: Var "x"; Var "i"];
      0 <= Call "bit" [:: Var "x"; Var "i"];
      Call "bit" [:: Var "x"; Var "i"] <= 1]%claim
  [::]%claim
  [:: "i"; "x"] None.

Definition every_distance := Statement
  [:: Sum (Call "bit" [:: Call "pattern" [:: Var "N"; Var "d"]; Var "i"]) "i" 1 "N" == "d";
      0 <= Call "pattern" [:: Var "N"; Var "d"];
      Call "pattern" [:: Var "N"; Var "d"] <= 2 ^ "N" - 1]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"]%claim
  [:: "N"; "d"] None.

Definition basic_move := Statement
  [:: Call "down" [:: Var "N"; Var "s"; Var "d"] == Sum (Call "bit" [:: Var "x"; Var "i"] / ("N" * ("s" - 1))) "i" 1 "N";
      Call "up" [:: Var "N"; Var "s"; Var "d"] == Sum ((1 - Call "bit" [:: Var "x"; Var "i"]) / "N") "i" 1 "N"]%claim
  [:: "N" >= 1; "s" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1; "d" == Sum (Call "bit" [:: Var "x"; Var "i"]) "i" 1 "N"]%claim
  [:: "N"; "d"; "s"; "x"] None.

Definition neighbouring_distances := Statement
  [:: Call "Q" [:: Var "N"; Var "d"; "d" - 1] == Call "down" [:: Var "N"; 2; Var "d"];
      Call "Q" [:: Var "N"; Var "d"; "d" + 1] == Call "up" [:: Var "N"; 2; Var "d"]]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"]%claim
  [:: "N"; "d"] None.

Definition row_is_a_law := Statement
  [:: 0 <= Call "Q" [:: Var "N"; Var "d"; Var "e"];
      Call "Q" [:: Var "N"; Var "d"; Var "e"] <= 1 - Call "Q" [:: Var "N"; Var "d"; "d" - 1] - Call "Q" [:: Var "N"; Var "d"; "d" + 1]]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"; "e" != "d" - 1; "e" != "d" + 1]%claim
  [:: "N"; "d"; "e"] None.

Definition lazy_move := Statement
  [:: Call "QL" [:: Var "N"; Var "d"; Var "e"] == Call "Q" [:: Var "N"; Var "d"; Var "e"] / 2;
      Call "QL" [:: Var "N"; Var "d"; Var "d"] == (1 + Call "Q" [:: Var "N"; Var "d"; Var "d"]) / 2]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"; "e" != "d"]%claim
  [:: "N"; "d"; "e"] None.

Definition arrived := Statement
  [:: Call "H" [:: Var "N"; Var "s"; 0] == 0]%claim
  [:: "N" >= 1; "s" >= 2]%claim
  [:: "N"; "s"] None.

Definition first_step := Statement
  [:: Call "down" [:: Var "N"; Var "s"; Var "d"] * (Call "H" [:: Var "N"; Var "s"; Var "d"] - Call "H" [:: Var "N"; Var "s"; "d" - 1]) == 1 + Call "up" [:: Var "N"; Var "s"; Var "d"] * (Call "H" [:: Var "N"; Var "s"; "d" + 1] - Call "H" [:: Var "N"; Var "s"; Var "d"])]%claim
  [:: "s" >= 2; 1 <= "d"; "d" <= "N"]%claim
  [:: "N"; "d"; "s"] None.

Definition strong_markov := Statement
  [:: Call "H" [:: Var "N"; 2; Var "d"] == Call "near" [:: Var "N"; Var "d"] + Call "H" [:: Var "N"; 2; 1]]%claim
  [:: 1 <= "d"; "d" <= "N"]%claim
  [:: "N"; "d"] None.

Definition balance := Statement
  [:: Call "mass" [:: Var "N"; Var "d"] * Call "down" [:: Var "N"; 2; Var "d"] == Call "mass" [:: Var "N"; "d" - 1] * Call "up" [:: Var "N"; 2; "d" - 1]]%claim
  [:: 1 <= "d"; "d" <= "N"]%claim
  [:: "N"; "d"] None.

Definition total_mass := Statement
  [:: Sum (Call "mass" [:: Var "N"; Var "d"]) "d" 0 "N" == 1]%claim
  [:: "N" >= 1]%claim
  [:: "N"] None.

Definition ergodic_theorem := Statement
  [:: Call "revisit" [:: Var "N"; Var "d"] * Call "mass" [:: Var "N"; Var "d"] == 1]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"]%claim
  [:: "N"; "d"] None.

Definition convergence_theorem := Statement
  [:: Call "settled" [:: Var "N"; Var "a"; Var "d"] == Call "mass" [:: Var "N"; Var "d"]]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"; 0 <= "a"; "a" <= "N"]%claim
  [:: "N"; "a"; "d"] None.

Definition chapman_kolmogorov := Statement
  [:: Call "law" [:: Var "N"; "n" + 1; Var "d"] == Call "law" [:: Var "N"; Var "n"; "d" - 1] * Call "up" [:: Var "N"; 2; "d" - 1] + Call "law" [:: Var "N"; Var "n"; "d" + 1] * Call "down" [:: Var "N"; 2; "d" + 1]]%claim
  [:: "n" >= 0; 1 <= "d"; "d" <= "N" - 1]%claim
  [:: "N"; "d"; "n"] None.

Definition ethier_kurtz := Statement
  [:: Call "velocity" [:: "d" / "N"] == Call "up" [:: Var "N"; 2; Var "d"] - Call "down" [:: Var "N"; 2; Var "d"]]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"]%claim
  [:: "N"; "d"] None.

Definition point_cube := Statement
  [:: Call "multA" [:: 0; Var "x"] == 0;
      Call "multA" [:: 0; 0] == 1]%claim
  [:: "x" != 0]%claim
  [::] None.

Definition kronecker_sum := Statement
  [:: Call "multA" [:: "N" + 1; Var "x"] == Call "multA" [:: Var "N"; "x" - 1] + Call "multA" [:: Var "N"; "x" + 1]]%claim
  [:: "N" >= 0]%claim
  [:: "N"] None.

Definition regular_graph := Statement
  [:: Call "multP" [:: Var "N"; Var "x"] == Call "multA" [:: Var "N"; "N" * "x"]]%claim
  [:: "N" >= 1]%claim
  [:: "N"] None.

Definition lumping := Statement
  [:: Sum (Call "multQ" [:: Var "N"; "x" - "m" * "y"]) "m" 0 "n" == "N" + 1]%claim
  [:: "N" >= 1; "n" >= 0; "y" > 0; Sum (Call "multP" [:: Var "N"; "x" - "m" * "y"]) "m" 0 "n" == 2 ^ "N"]%claim
  [:: "N"; "n"] None.

Definition jacobi_matrix := Statement
  [:: Call "multQ" [:: Var "N"; Var "x"] <= 1]%claim
  [:: "N" >= 1]%claim
  [:: "N"] None.

Definition spectral_mapping := Statement
  [:: Call "theta" [:: Var "N"; Var "k"; Var "j"] == Sum ((1 - 2 * ("j" - 1) / "N") ^ "i") "i" 1 "k" / "k"]%claim
  [:: 1 <= "k"; "k" <= "N"; 1 <= "j"; "j" <= "N" + 1]%claim
  [:: "N"; "j"; "k"] None.

Definition empty_string := Statement
  [:: Call "Z" [:: 0; 0; 0] == 1;
      Call "L" [:: 0; 0; Var "d"] == Binomial 0 "d";
      Call "E" [:: 0; Var "d"; 0; 0] == Binomial 0 "d"]%claim
  [::]%claim
  [:: "d"] None.

Definition Z_blocks := Statement
  [:: Call "Z" [:: "N" + 1; "a" * 2 ^ "N" + "l"; "b" * 2 ^ "N" + "i"] == (1 - 2 * "a" * "b") * Call "Z" [:: Var "N"; Var "l"; Var "i"]]%claim
  [:: "N" >= 0; 0 <= "a"; "a" <= 1; 0 <= "b"; "b" <= 1; 0 <= "i"; "i" <= 2 ^ "N" - 1; 0 <= "l"; "l" <= 2 ^ "N" - 1]%claim
  [:: "N"; "a"; "b"; "i"; "l"] None.

Definition L_blocks := Statement
  [:: Call "L" [:: "N" + 1; "a" * 2 ^ "N" + "i"; Var "d"] == 2 * Call "L" [:: Var "N"; Var "i"; "d" - "a"]]%claim
  [:: "N" >= 0; 0 <= "a"; "a" <= 1; 0 <= "i"; "i" <= 2 ^ "N" - 1]%claim
  [:: "N"; "a"; "d"; "i"] None.

Definition E_blocks := Statement
  [:: Call "E" [:: "N" + 1; Var "d"; "a" * 2 ^ "N" + "i"; "b" * 2 ^ "N" + "j"] == Call "E" [:: Var "N"; "d" - ("a" - "b") ^ 2; Var "i"; Var "j"]]%claim
  [:: "N" >= 0; 0 <= "a"; "a" <= 1; 0 <= "b"; "b" <= 1; 0 <= "i"; "i" <= 2 ^ "N" - 1; 0 <= "j"; "j" <= 2 ^ "N" - 1]%claim
  [:: "N"; "a"; "b"; "d"; "i"; "j"] None.

Definition R_entries := Statement
  [:: Call "R" [:: Var "N"; Var "l"; Var "d"] == Sum (Call "Z" [:: Var "N"; Var "l"; Var "i"] * Sum (Call "E" [:: Var "N"; Var "d"; Var "i"; Var "j"] * Call "Z" [:: Var "N"; Var "l"; Var "j"]) "j" 0 (2 ^ "N" - 1)) "i" 0 (2 ^ "N" - 1)]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"; 0 <= "l"; "l" <= 2 ^ "N" - 1]%claim
  [:: "N"; "d"; "l"] None.

Definition pair_average := Statement
  [:: Call "Tbar" [:: Var "N"; Var "k"; Var "d"] == Sum (Sum (Call "E" [:: Var "N"; Var "d"; Var "i"; Var "j"] * Call "T" [:: Var "N"; Var "k"; Var "i"; Var "j"]) "j" 0 (2 ^ "N" - 1)) "i" 0 (2 ^ "N" - 1) / (2 ^ "N" * Binomial "N" "d")]%claim
  [:: "N" >= 1; 0 <= "d"; "d" <= "N"; 1 <= "k"; "k" <= "N"]%claim
  [:: "N"; "d"; "k"] None.

Definition lovasz_formula := Statement
  [:: Call "T" [:: Var "N"; Var "k"; Var "i"; Var "j"] == Sum (Call "mu" [:: Var "N"; Var "k"; Var "l"] * (Call "Z" [:: Var "N"; Var "l"; Var "j"] ^ 2 - Call "Z" [:: Var "N"; Var "l"; Var "i"] * Call "Z" [:: Var "N"; Var "l"; Var "j"])) "l" 1 (2 ^ "N" - 1)]%claim
  [:: 1 <= "k"; "k" <= "N"; 0 <= "i"; "i" <= 2 ^ "N" - 1; 0 <= "j"; "j" <= 2 ^ "N" - 1]%claim
  [:: "N"; "i"; "j"; "k"] None.

Definition exchange_move := Statement
  [:: Call "edges" [:: Var "N"; Var "x"] == Sum (Sum 1 "i" 1 ("j" - 1)) "j" 1 "N";
      Call "loops" [:: Var "N"; Var "x"] == Sum (Sum (Call "bit" [:: Var "x"; Var "i"] * Call "bit" [:: Var "x"; Var "j"] + (1 - Call "bit" [:: Var "x"; Var "i"]) * (1 - Call "bit" [:: Var "x"; Var "j"])) "i" 1 ("j" - 1)) "j" 1 "N";
      Call "stay" [:: Var "N"; Var "x"] * Call "edges" [:: Var "N"; Var "x"] == Call "loops" [:: Var "N"; Var "x"]]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1]%claim
  [:: "N"; "x"] None.

Definition exchange_permutes := Statement
  [:: Sum (Call "bit" [:: Var "x"; Var "i"]) "i" 1 "N" == Sum (Call "bit" [:: Var "y"; Var "i"]) "i" 1 "N"]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1; 0 <= "y"; "y" <= 2 ^ "N" - 1; Call "reach" [:: Var "N"; Var "x"; Var "y"] == 1]%claim
  [:: "N"; "x"; "y"] None.

Definition prefix_xor := Statement
  [:: Call "Hpairs" [:: Var "N"; Var "m"] == Call "H" [:: "N" - 1; 2; Var "m"]]%claim
  [:: "N" >= 2; 0 <= "m"; "m" <= "N" - 1]%claim
  [:: "N"; "m"] None.

Definition symmetric_class := Statement
  [:: Call "pi12" [:: Var "N"; 2; Var "x"] * Sum (Binomial "N" "j" * (1 + Neg 1 ^ "j") / 2) "j" 0 "N" == (1 + Neg 1 ^ "d") / 2]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1; "d" == Sum (Call "bit" [:: Var "x"; Var "i"]) "i" 1 "N"]%claim
  [:: "N"; "d"; "x"] None.

Definition unequal := Statement
  [:: Call "same" [:: Var "x"; Var "y"] == 0]%claim
  [:: "x" != "y"]%claim
  [:: "x"; "y"] None.

Definition no_ones := Statement
  [:: Call "same" [:: Var "x"; 0] == Call "same" [:: Var "d"; 0]]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1; "d" == Sum (Call "bit" [:: Var "x"; Var "i"]) "i" 1 "N"]%claim
  [:: "N"; "d"; "x"] None.

Definition kac_formula := Statement
  [:: Call "pi12" [:: Var "N"; 1; 0] * Call "return12" [:: Var "N"] == 1]%claim
  [:: "N" >= 2]%claim
  [:: "N"] None.

Definition cycle_formula := Statement
  [:: Call "pi12" [:: Var "N"; 1; Var "x"] == Call "pi12" [:: Var "N"; 1; 0] * Call "cycle12" [:: Var "N"; Var "x"]]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1]%claim
  [:: "N"; "x"] None.

Definition two_steps := Statement
  [:: Call "return12" [:: Var "N"] == 2 + 2 * Sum (Sum (Call "Hpairs" [:: Var "N"; Var "m"]) "m" 1 ("j" - 1)) "j" 1 "N" / "N" ^ 2]%claim
  [:: "N" >= 2]%claim
  [:: "N"] None.

Definition two_step_visits := Statement
  [:: Call "cycle12" [:: Var "N"; Var "x"] == Call "same" [:: Var "x"; 0] + Call "same" [:: Var "d"; 1] / "N" + Sum (Sum (Call "visits12" [:: Var "N"; Call "flip" [:: Call "flip" [:: 0; Var "i"]; Var "j"]; Var "x"]) "j" 1 "N") "i" 1 "N" / "N" ^ 2]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1; "d" == Sum (Call "bit" [:: Var "x"; Var "i"]) "i" 1 "N"]%claim
  [:: "N"; "d"; "x"] None.

Definition even_stays_even := Statement
  [:: Call "visits12" [:: Var "N"; Call "flip" [:: Call "flip" [:: 0; Var "i"]; Var "j"]; Var "x"] == 0]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1; "d" == Sum (Call "bit" [:: Var "x"; Var "i"]) "i" 1 "N"; Neg 1 ^ "d" == Neg 1; 1 <= "i"; "i" <= "N"; 1 <= "j"; "j" <= "N"]%claim
  [:: "N"; "d"; "i"; "j"; "x"] None.

Definition green_function := Statement
  [:: 2 ^ ("N" - 1) * Call "visits12" [:: Var "N"; Call "flip" [:: Call "flip" [:: 0; Var "i"]; Var "j"]; Var "x"] == Call "H" [:: "N" - 1; 2; Call "pairs" [:: Call "flip" [:: Call "flip" [:: 0; Var "i"]; Var "j"]]] + Call "H" [:: "N" - 1; 2; Call "pairs" [:: Var "x"]] - Call "H" [:: "N" - 1; 2; Call "pairs" [:: Call "flip" [:: Call "flip" [:: Var "x"; Var "i"]; Var "j"]]]]%claim
  [:: "N" >= 2; 0 <= "x"; "x" <= 2 ^ "N" - 1; "d" == Sum (Call "bit" [:: Var "x"; Var "i"]) "i" 1 "N"; Neg 1 ^ "d" == 1; 1 <= "i"; "i" <= "N"; 1 <= "j"; "j" <= "N"]%claim
  [:: "N"; "d"; "i"; "j"; "x"] None.

Definition two_class_first_step := Statement
  [:: "a" * "d" * (Call "Hclass" [:: Var "N"; Var "a"; Var "b"; Var "d"] - Call "Hclass" [:: Var "N"; Var "a"; Var "b"; "d" - 1]) == "N" * ("a" + "b" - 1) + "b" * ("N" - "d") * (Call "Hclass" [:: Var "N"; Var "a"; Var "b"; "d" + 1] - Call "Hclass" [:: Var "N"; Var "a"; Var "b"; Var "d"]);
      Call "Hclass" [:: Var "N"; Var "a"; Var "b"; 0] == 0]%claim
  [:: "a" >= 1; "b" >= 1; 1 <= "d"; "d" <= "N"]%claim
  [:: "N"; "a"; "b"; "d"] None.
