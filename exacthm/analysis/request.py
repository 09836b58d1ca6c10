"""From a caller's arguments to a model and a question."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from flint import fmpq

from exacthm.analysis.building import ModelLike, build_model
from exacthm.errors import InputError, LimitError, quoted
from exacthm.formats.text_files import PathLike
from exacthm.limits import Limits
from exacthm.models.explicit import ExplicitChain
from exacthm.models.model import Model
from exacthm.models.parameters import Parameters
from exacthm.models.question import Moves, Question, Sphere, Start, Uniform
from exacthm.numbers.conditions import essential
from exacthm.numbers.reading import Value, read, substitute
from exacthm.numbers.scalars import Scalar, is_number, symbols_of

if TYPE_CHECKING:
    from sympy import Expr

    from exacthm.models.selection import Fitness

Method: TypeAlias = Literal["auto", "direct"]
UNIFORM = "uniform"
_SWITCHES = {"variable_length", "effective", "uniform_inserts", "transpose", "normalize"}


class ModelOptions(TypedDict, total=False):
    """A model's parameters, its target, and the limit on size. None means not given."""

    N: Value | None
    s: Value | None
    k: Value | None
    p: Value | None
    weights: str | Iterable[Value] | None
    sizes: str | Iterable[Value] | None
    split: str | Iterable[Value] | None
    at_target: Value | None
    ones: Value | None
    down: Value | None
    up: Value | None
    classes: str | None
    indels: Value | None
    variable_length: bool
    effective: bool
    uniform_inserts: bool
    transitions: Value | None
    hot_spots: Value | None
    mutability: PathLike | None
    substitution: PathLike | None
    record: str | Iterable[str] | None
    encoding: str | None
    select: Fitness | None
    ratio: Value | None
    set: str | Iterable[str] | Mapping[str, Value] | None
    transpose: bool
    normalize: bool
    layout: str | None
    labels: str | Iterable[object] | None
    sheet: str | None
    states: Iterable[object] | None
    to: Any  # a label or a state, a list of them, or for a function's chain a predicate
    max_states: Value | None


class HitOptions(ModelOptions, total=False):
    """Also where the walk starts (`d`, `start` or `moves`), and what counts as arriving."""

    d: Value | None
    start: Any
    moves: Value | None
    within: Value | None
    returning: bool


@dataclass(frozen=True)
class Request:
    """A checked request. Without a start, the question's is uniform and only its targets matter."""

    model: Model
    question: Question
    limits: Limits
    parameters: Parameters
    notes: tuple[str, ...] = ()

    def substituted(self, values: Mapping[str, Scalar]) -> Request:
        """The same hitting question, with symbols replaced by name."""
        given, start = self.parameters.values, self.question.start
        options: dict[str, Any] = {
            name: substitute(given[name], values)
            for name in ("d", "moves", "within")
            if name in given
        }
        if not options.keys() & {"d", "moves"}:
            options |= {"start": UNIFORM} if isinstance(start, Uniform) else {"d": 0}
        options |= {"returning": self.question.returning, "max_states": self.limits.max_states}
        return hit_request(self.model.substituted(values), options)

    def conditions(self, *more: Expr) -> list[Expr]:
        # A model may find more conditions as its rates are used.
        return essential([*self.parameters.conditions, *self.model.parameters.conditions, *more])


def is_direct(method: Method) -> bool:
    if method not in ("auto", "direct"):
        raise InputError(f"unknown method {quoted(method)}; use auto or direct")
    return method == "direct"


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    """Without what is left out; a switch that is off counts as left out."""
    return {
        name: value
        for name, value in options.items()
        if value is not None and (value is not False or name not in _SWITCHES)
    }


def model_request(model: ModelLike, options: Mapping[str, Any]) -> Request:
    return _with_targets(model, _given(options), None, True)[0]


def hit_request(model: ModelLike, options: Mapping[str, Any], whole: bool = False) -> Request:
    """`whole` asks for the chain beyond the targets too."""
    given = _given(options)
    d, start, moves = (given.pop(name, None) for name in ("d", "start", "moves"))
    within, returning = given.pop("within", 0), bool(given.pop("returning", False))
    if sum(value is not None for value in (d, start, moves)) > 1:
        raise InputError("give only one of -d, --from and --moves")
    uniform = isinstance(start, str) and start == UNIFORM
    request, label = _with_targets(model, given, None if uniform else start, whole)
    built, parameters, targets = request.model, request.parameters, request.question.targets
    origin: Start
    radius = parameters.integer("within", within, 0, built.N)
    notes = request.notes
    if isinstance(built, ExplicitChain) and not whole:
        notes += () if targets else (built.absorbing_note(),)
        if uniform and UNIFORM in built.index:
            raise InputError(
                "'uniform' is both a state and the uniform start; rename it with --labels"
            )
    if start is not None:
        origin = Uniform() if label is None else built.parse(label)
    elif moves is not None:
        origin = _from_moves(request, moves)
    elif d is not None:
        origin = Sphere(parameters.integer("d", d, 0, built.N))
    elif returning:
        origin = targets[0] if len(targets) == 1 else Sphere(0)
    else:
        raise InputError("give a start: -d DISTANCE, --from STATE or --from uniform")
    if isinstance(origin, Sphere | Moves):
        level = origin.distance if isinstance(origin, Sphere) else origin.count
        if symbols_of([level - radius]):
            parameters.require(radius + 1, level, "the start must be outside the target")
    return replace(request, question=Question(origin, targets, radius, returning), notes=notes)


def _from_moves(request: Request, moves: Value) -> Start:
    model, targets = request.model, request.question.targets
    count = request.parameters.integer("moves", moves, 0)
    if len(targets) > 1:
        raise InputError("--moves needs a single target")
    if not request.parameters.has_symbolic_count:
        return model.away(model.targets(targets)[0], count)
    if targets:
        raise InputError("a symbolic --moves needs the default target; leave out --to")
    model.check_moves(request.parameters, count)
    return Moves(count)


def _with_targets(
    model: ModelLike, given: dict[str, Any], start: Any, whole: bool
) -> tuple[Request, str | None]:
    """Also the start's label, which may have come from a file."""
    most, to = given.pop("max_states", None), given.pop("to", None)
    limits = Limits(None if most is None else read_count(most, "--max-states", 1))
    built, label, labels = build_model(model, given, start, to, limits, whole)
    targets = tuple(dict.fromkeys(state for name in labels for state in built.parse_set(name)))
    question = Question(Uniform(), targets)
    return Request(built, question, limits, built.parameters.copy(), built.notes), label


def read_count(value: Value, what: str, least: int, most: int | None = None) -> int:
    """An option that must be a whole number, with no symbols."""
    number = read(value, what)
    if not is_number(number):
        raise InputError(f"{what} must be a number")
    count = Parameters().whole(what, number, least)
    if most is not None and count > most:
        raise LimitError(f"{what} {count} is over the limit of {most}")
    return count


def read_level(value: Value, what: str, closed: bool = False) -> fmpq:
    """A probability above 0, and below 1 unless `closed`."""
    level = read(value, what)
    if not is_number(level) or not 0 < level <= 1 or (level == 1 and not closed):
        raise InputError(
            f"{what} must be a number above 0 and {'at most' if closed else 'below'} 1"
        )
    return level


def with_symbolic_size(model: ModelLike, options: Mapping[str, Any]) -> dict[str, Any]:
    """For a limit in N, which the caller need not name."""
    unnamed = not isinstance(model, Model) and options.get("N") is None
    return {**options, "N": "N"} if unnamed else dict(options)


def size_symbol(request: Request) -> Expr:
    size = request.model.N
    if isinstance(request.model, ExplicitChain):
        raise InputError("this is a limit in N, and a finite chain has no N to let grow")
    if is_number(size) or not size.is_Symbol:
        raise InputError("this is a limit in N, so N must be a plain symbol; leave out -N")
    return size
