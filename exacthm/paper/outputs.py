"""The paper's tables by number, and the folder that holds them all."""

import os
from collections.abc import Callable
from pathlib import Path

from exacthm.errors import InputError, quoted
from exacthm.formats import latex
from exacthm.formats.files import write_atomically
from exacthm.formats.report import Result


def _builders() -> dict[str, Callable[[], Result]]:
    from exacthm.paper.table1 import table1, table1_extended

    return {"1": table1, "1-extended": table1_extended}


def table(number: int | str) -> Result:
    """One table: 1, or "1-extended". `render("latex")` gives its LaTeX."""
    builders = _builders()
    if str(number) not in builders:
        raise InputError(f"there is no table {quoted(number)}; use {', '.join(builders)}")
    return builders[str(number)]()


def paper(out: str | os.PathLike[str] = ".") -> list[Path]:
    """Write the tables under `out`/tables, and the ledger with its proofs under `out`/proofs."""
    from exacthm.paper.proof_pages import proof_files

    files: dict[str, str | bytes] = {
        f"tables/table{n}.tex": build().render("latex") + "\n" for n, build in _builders().items()
    }
    files["tables/tables.tex"] = latex.document(
        [rf"\renewcommand{{\thetable}}{{{n}}}\input{{table{n}}}\clearpage" for n in _builders()]
    )
    files |= {f"proofs/{name}": content for name, content in proof_files().items()}
    return [write_atomically(Path(out, name), content) for name, content in files.items()]
