"""How a claim of the paper gets its status, from our checker and from Coq."""
