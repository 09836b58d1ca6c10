"""Replay stored certificates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exacthm.coq.verdicts import Kernel, KernelVerdict, tally
from exacthm.errors import InputError, Malformed, Rejected, quoted
from exacthm.formats.certificates import read_certificate
from exacthm.formats.files import check_writable, write_files
from exacthm.formats.inputs import keeping_inputs
from exacthm.formats.report import Cell, Report, Result
from exacthm.formats.text_files import PathLike
from exacthm.wording import option, setting

if TYPE_CHECKING:
    from exacthm.checker.programs import ProgramStatement
    from exacthm.ledger.claim import Claim

_UNREAD = KernelVerdict("rejected", reason="it could not be read, so it was not exported")


@dataclass(frozen=True)
class Replayed:
    """`detail` is the statement proved, or the reason for rejecting. `coq` is Coq's own verdict."""

    path: str
    accepted: bool
    detail: str
    assumes: list[str]
    coq: KernelVerdict | None = None
    warning: str = ""

    @property
    def kernel(self) -> Kernel | None:
        return None if self.coq is None else self.coq.kernel

    def data(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in ("path", "accepted", "detail", "assumes")}
        own |= {"warning": self.warning} if self.warning else {}
        return own if self.coq is None else own | self.coq.data()

    def row(self) -> list[Cell]:
        # Where Coq was asked, its verdict says what is assumed.
        cited = f", {'citing' if self.coq else 'assuming'} {', '.join(self.assumes)}"
        return [
            self.path,
            "accepted" if self.accepted else "rejected",
            *([] if self.coq is None else [self.coq.words()]),
            self.detail + cited * bool(self.assumes),
        ]


@dataclass(frozen=True, repr=False)
class Replays(Result):
    certificates: list[Replayed]

    @property
    def passed(self) -> bool:
        return all(one.accepted and one.kernel != "rejected" for one in self.certificates)

    @property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        ours = (f"{c.path} is rejected: {c.detail}" for c in self.certificates if not c.accepted)
        coqs = (
            f"Coq does not accept {c.path}: {c.coq.reason}"
            for c in self.certificates
            if c.coq is not None and c.coq.reason
        )
        warnings = (f"in {c.path}, {c.warning}" for c in self.certificates if c.warning)
        return (*ours, *coqs, *warnings)

    def report(self) -> Report:
        accepted = sum(one.accepted for one in self.certificates)
        in_coq = tally(one.coq for one in self.certificates)
        total = f"{accepted} accepted, {len(self.certificates) - accepted} rejected"
        return Report(
            {"certificates": [one.data() for one in self.certificates]},
            None,
            [("total", total), ("kernel", in_coq or None)],
            ["file", "result", *["kernel"] * bool(in_coq), "statement or reason"],
            [one.row() for one in self.certificates],
        )


@keeping_inputs()
def replay_all(
    path: PathLike, labels: Mapping[str, Claim], coq: bool, out: PathLike | None, time_limit: float
) -> Replays:
    """A certificate whose id is among the `labels` must prove that claim."""
    if out is not None and not coq:
        raise InputError(
            f"{option('out')} keeps the Coq files, so it goes with {setting(coq=True)}"
        )
    root = Path(path)
    files = sorted(root.rglob("*.json")) if root.is_dir() else [root]
    if not files:
        raise InputError(f"there is no certificate under {quoted(root, 200)}")
    certificates, replays = zip(*(_replay(file, labels) for file in files), strict=True)
    if not coq:
        return Replays(list(replays))
    from exacthm.coq.kernel import ask_coq
    from exacthm.coq.workspace import PROJECT, workspace

    if out is not None:
        check_writable(Path(out, PROJECT))
    with workspace(time_limit) as space:
        said = iter(ask_coq(space, [c for c in certificates if c is not None]))
        verdicts = [_UNREAD if c is None else next(said) for c in certificates]
        if out is not None:
            write_files(space.used(Path(out)))
    return Replays([replace(one, coq=its) for one, its in zip(replays, verdicts, strict=True)])


def _replay(file: Path, labels: Mapping[str, Claim]) -> tuple[Any, Replayed]:
    """The certificate is None if it is malformed or has no migration. It then never reaches Coq."""
    from exacthm.checker.certificate import check_certificate
    from exacthm.checker.programs import ProgramStatement
    from exacthm.checker.terms import Statement
    from exacthm.checker.trusted import ARITIES
    from exacthm.formats.statements import program_text, quantified_text

    certificate = None
    try:
        certificate = _up_to_date(read_certificate(file))
        statement = check_certificate(certificate)
        claim = labels.get(str(certificate.get("id")))
        if claim is not None and (
            claim.proof is None or statement != Statement.read(claim.statement, ARITIES)
        ):
            raise Rejected(f"it is labelled {claim.id}, but proves another statement")
    except InputError as error:
        raise error.within(quoted(file, 200)) from None
    except Rejected as error:
        rejection = Replayed(str(file), False, str(error), [])
        return None if isinstance(error, Malformed) else certificate, rejection
    if isinstance(statement, ProgramStatement):
        shown, warning = program_text(statement), _where_assumption_fails(statement)
    else:
        shown, warning = quantified_text(statement), ""
    return certificate, Replayed(str(file), True, shown, [*certificate["assumes"]], None, warning)


def _up_to_date(stored: Any) -> Any:
    """The checker and Coq do not know version 2."""
    from exacthm.checker.certificate import FORMAT

    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        return stored
    if type(stored.get("version")) is not int or stored["version"] != 2:
        return stored
    from exacthm.formulas.migration import migrated

    return migrated(stored)


def _where_assumption_fails(program: ProgramStatement) -> str:
    """Values that meet a case's conditions but not the hypothesis, if a short search finds some."""
    from flint import fmpq

    from exacthm.checker.candidates import candidates
    from exacthm.checker.effort import STEPS, allowance
    from exacthm.checker.examples import on_constants, with_assumptions

    for case in program.cases if program.has_assumptions else ():
        conditions = on_constants(program, case)
        with allowance(STEPS // 4):
            for point, holds in with_assumptions(program, conditions, candidates(conditions)):
                if not holds and all(isinstance(value, fmpq) for value in point.values()):
                    where = ", ".join(f"{name} = {point[name]}" for name in sorted(point))
                    return f"an assumed weight is negative at {where}, so nothing is proved there"
    return ""
