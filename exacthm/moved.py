"""Modules of a released version that have moved. Their old names still import."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# The package that each is in now. It used to be one level up.
_NOW_IN = {
    "analysis.asking": "answer building listing own_models request workers",
    "analysis.asymptotics": "expansion_check expansions fluid_limit",
    "analysis.structure": "classes convergence cube exporting matrices second spectra",
    "analysis.times": "best_weights first_passage hitting simulation sweeps",
    "models.biology": "genetic_code targeting",
    "models.builtin": "adaptive basic birth_death bitwise block dna exchange lazy multi power "
    "switch12 two_class",
    "models.families": "isotropic repeated runs",
    "paper.definitions": "biology_quantities cube_quantities quantities rule_quantities",
    "paper.tables": "code_table experiments figures simulated_tables table1",
    "paper.verifying": "claim finite_check ledger verification",
    "solvers.balls": "ball_elimination checked_guess elitist enclosure",
    "solvers.chains": "chain continuous packed",
    "solvers.methods": "elimination lifting linear",
    "solvers.minima": "real_roots simplex",
    "solvers.pipeline": "lumping pruning",
    "solvers.questions": "absorption equilibrium general moments transient variation visits",
    "solvers.spectra": "characteristic eigen killed_cube modes",
    "solvers.structured": "birth_death fourier hamming occupancy several_targets sized spectral",
}
MOVED = {
    f"exacthm.{package.partition('.')[0]}.{module}": f"exacthm.{package}.{module}"
    for package, modules in _NOW_IN.items()
    for module in modules.split()
} | {
    "exacthm.paper.verifying.record": "exacthm.ledger.record",
    **{
        f"exacthm.paper.report.{module}": f"exacthm.ledger.report.{module}"
        for module in ("errata", "index", "standing", "summary")
    },
    "exacthm.paper.proof_pages": "exacthm.paper.report",
    "exacthm.paper.formula_table": "exacthm.formats.formula_table",
    "exacthm.symbolic.closed_forms": "exacthm.symbolic.sums",
    "exacthm.symbolic.products": "exacthm.symbolic.indices",
}


class OldNames:
    """A finder and a loader. An old name gives the very same module, not a copy."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
