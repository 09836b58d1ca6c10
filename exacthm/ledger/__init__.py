"""Any paper's claims: their records, Coq's verdicts on them, and the report."""
