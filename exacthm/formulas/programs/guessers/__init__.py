"""Each proposes a solution for a class of programs. None is trusted."""
