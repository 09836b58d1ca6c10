"""A question about a whole chain whose size is a symbol, be it a built-in model or a program."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeAlias, cast

import sympy
from sympy import Expr

from exacthm.analysis.asking.building import ModelLike
from exacthm.analysis.asking.open_programs import MOST_STATES, OpenProgram
from exacthm.analysis.asking.prices import DISTANCE, FITNESS, LEVEL, bound_amount, is_cost_file
from exacthm.analysis.asking.request import Request
from exacthm.checker.chains.statement import StatementData
from exacthm.checker.obligations import negated
from exacthm.checker.programs import ConditionData, ProgramData, comparison
from exacthm.checker.strings.endless import wrong_site
from exacthm.checker.strings.statement import WalkData
from exacthm.errors import InputError, NoFormulaError, quoted
from exacthm.formulas.chain_programs import line_program
from exacthm.formulas.language import spelt
from exacthm.formulas.programs.flattening import statement
from exacthm.formulas.strings.walks import described
from exacthm.models.birth_death_program import start_level
from exacthm.models.builtin.birth_death import BirthDeath
from exacthm.models.builtin.wright_fisher import WrightFisher
from exacthm.models.question import Sphere, Uniform
from exacthm.models.selection import Selected
from exacthm.models.strings import StringModel
from exacthm.numbers.printing import text
from exacthm.numbers.reading import Value, read, substitute
from exacthm.numbers.scalars import Scalar, symbols_of, to_sympy
from exacthm.numbers.syntax import unparse
from exacthm.programs.expressions import Type
from exacthm.programs.program import Program
from exacthm.programs.recognising import is_program
from exacthm.programs.scope import Scope
from exacthm.solvers.structured.birth_death import Line
from exacthm.wording import option

# The model and the keywords of the same question, with these numbers for its symbols.
AtValues: TypeAlias = Callable[[Mapping[str, Scalar]], tuple[ModelLike, dict[str, object]]]


class Strides(NamedTuple):
    """The user's variable of this `name` is unit·count + rest, and the draft has only the count."""

    name: str
    count_symbol: Expr
    unit: int
    rest: Expr

    def restored(self, formula: Expr) -> Expr:
        return formula.xreplace(
            {self.count_symbol: (sympy.Symbol(self.name) - self.rest) / self.unit}
        )


@dataclass(frozen=True)
class OpenChain:
    """`draft` is a statement with no case, and `given` are the conditions that came with it.

    A program has the states that its start leads to. A built-in model `has_all_states`, and if it
    `is_lumped` these are the distances of its strings, which a `walk` may describe.
    `cure` is the advice after a refusal.
    """

    draft: StatementData
    given: Sequence[Expr]
    at: AtValues
    notes: tuple[str, ...] = ()
    cure: str = "give numbers"
    has_all_states: bool = False
    is_lumped: bool = False
    strides: Strides | None = None
    walk: WalkData | None = None

    def own_state(self, values: Mapping[str, Expr]) -> Mapping[str, Expr]:
        """In the user's variables."""
        if (own := self.strides) is None:
            return values
        return {own.name: own.unit * values[own.count_symbol.name] + own.rest}

    @classmethod
    def of_program(
        cls, model: ModelLike, options: Mapping[str, object], is_long: bool = False
    ) -> OpenChain:
        """If the options have `to`, the walk stays at the target."""
        asked = OpenProgram.of(model, options, needs_target=False, is_long=is_long)
        try:
            flat = statement(asked.instance, asked.question)
        except NoFormulaError as error:
            raise error.advising("" if error.cure else asked.cure()) from None
        draft = _draft(_stopped(flat["program"], flat["to"]), flat["integers"])
        if "of" in flat:
            draft["of"] = flat["of"]
        program = asked.stopped()

        def at(values: Mapping[str, Scalar]) -> tuple[ModelLike, dict[str, object]]:
            return program, asked.at(values)

        return cls(draft, asked.assumed, at, asked.notes, asked.cure())

    @classmethod
    def of_request(
        cls, request: Request, of: Scalar = None, has_start: bool = False, line: Line | None = None
    ) -> OpenChain:
        """`of` is in the `state_symbol`. With a start, the walk stays at any target that is named.

        A `line` stands for the model's own chain of distances.
        """
        model, question, state = request.model, request.question, state_symbol(request)
        integers = [x.name for x in symbols_of(request.parameters.wholes)]
        start, chance = _start(request) if has_start else (0, None)
        size, first = (spelt(to_sympy(x)) for x in (model.N, start))
        is_strings = isinstance(model, StringModel)
        is_own = line is None and not question.targets[0 if has_start else 1 :]
        walk = described(model, state.name) if is_own else None
        stops = [] if is_strings or not has_start else question.targets
        if isinstance(model, WrightFisher):
            if not set(stops) <= set(model.absorbing):
                raise NoFormulaError("the walk has a formula only if it stops where it is absorbed")
            program = line_program(state.name, size, first, ("0", "0")) | {"commands": []}
            draft = _draft(program, integers) | {"draws": spelt(to_sympy(model.p))}
        else:
            line = line or line_of(request)
            down, up = (spelt(_rate(rate(state), line.scale)) for rate in (line.down, line.up))
            near = question.within
            targets = [
                [
                    f"{state} >= {spelt(to_sympy(x - near))}",
                    f"{state} <= {spelt(to_sympy(x + near))}",
                ]
                for (x,) in stops
            ]
            if is_strings and has_start and question.targets:
                targets = [[f"{state} <= {spelt(to_sympy(near))}"]]
            program = line_program(state.name, size, first, (down, up))
            draft = _draft(_stopped(program, targets), integers)
        if chance is not None:
            draft["drawn_start"] = chance
        if of is not None:
            draft["of"] = [{"guard": [[]], "value": spelt(to_sympy(of))}]

        def at(values: Mapping[str, Scalar]) -> tuple[ModelLike, dict[str, object]]:
            return _with_values(request, of, has_start, values)

        given = request.conditions()
        return cls(
            draft, given, at, request.notes, has_all_states=True, is_lumped=is_strings, walk=walk
        )


def state_label(chain: OpenChain, model: ModelLike, values: Mapping[str, Expr]) -> str:
    """As a user would name the state of this model."""
    if not is_program(model):
        return text(*values.values())
    program, _ = chain.at({})
    assert isinstance(program, Program)
    types = Scope.of(program).types
    return " & ".join(
        f"{name}={str(value == 1).lower() if types[name] is Type.BOOL else text(value)}"
        for name, value in chain.own_state(values).items()
    )


def state_symbol(request: Request) -> Expr:
    symbol = sympy.Symbol(DISTANCE if isinstance(request.model, StringModel) else LEVEL)
    if symbol.name in map(
        str, symbols_of([*request.parameters.wholes, *request.model.free_symbols()])
    ):
        raise InputError(f"{symbol} names the state here", "choose another symbol")
    return symbol


def state_amount(
    of: object, request: Request, options: Mapping[str, object], name: str = "of"
) -> Expr:
    """What the option of this `name` says, as an expression in the `state_symbol`."""
    if hasattr(of, "items") or is_cost_file(of):
        raise NoFormulaError(f"a formula needs {option(name)} as an expression", "give numbers")
    written, state = read(cast(Value, of), option(name), functions=True), state_symbol(request)
    if "d" in map(str, symbols_of([written])):
        raise InputError(f"write {option(name)} in the state {state}; d is the starting distance")
    amount = to_sympy(bound_amount(request, options, written))
    names = {x.name for x in amount.free_symbols} - set(map(str, request.model.free_symbols()))
    if words := sorted(word for word in names if len(word) > 1 and amount.is_Symbol):
        raise InputError(
            f"{quoted(words[0])} is not a file, nor a reward or a label of {request.model!r}",
            f"give an expression in {state}",
        )
    if isinstance(request.model, StringModel) and LEVEL in names:
        raise InputError(f"{LEVEL} is a state's number, and a string has none", f"use {DISTANCE}")
    if isinstance(model := request.model, Selected) and FITNESS in names:
        if (fitness := model.fitness_in(state)) is None or not fitness.is_polynomial(state):
            raise NoFormulaError(
                f"this fitness is no polynomial in {DISTANCE}, so its mean has no formula",
                "give numbers",
            )
        amount = amount.xreplace({sympy.Symbol(FITNESS): fitness})
    if DISTANCE in names and state.name == LEVEL:
        if list(request.model.targets(request.question.targets)) != [(0,)]:
            raise NoFormulaError(f"here {DISTANCE} is the distance only to 0", f"use {LEVEL}")
        amount = amount.xreplace({sympy.Symbol(DISTANCE): state})
    return amount


def _draft(program: ProgramData, integers: Sequence[str]) -> StatementData:
    return {"program": program, "states": [], "integers": list(integers), "cases": []}


def _stopped(program: ProgramData, target: ConditionData) -> ProgramData:
    """With no command at the target."""
    going = list(product(*([unparse(negated(comparison(x))) for x in own] for own in target)))
    commands = [
        one | {"guard": [[*own, *more] for own in one["guard"] for more in going]}
        for one in program["commands"]
    ]
    return program | {"commands": commands}


def line_of(request: Request) -> Line:
    model = request.model
    if "until_fitness" in request.parameters.values:
        raise NoFormulaError(
            f"there is no such formula with {option('until_fitness')}", "give numbers"
        )
    if isinstance(model, Selected):
        return model.open_line(request.question.targets)
    line = (
        model.unchecked_line()
        if isinstance(model, BirthDeath)
        else model.line(request.question.targets)
    )
    if line is None:
        raise NoFormulaError(
            f"the distance under {model!r} is no birth-death chain, so it has no such formula",
            "give numbers",
        )
    return line


def _rate(rate: Scalar, scale: Scalar) -> Expr:
    return to_sympy(rate) / to_sympy(scale)


def _start(request: Request) -> tuple[Scalar, str | None]:
    """A state; or the chance that each site is wrong, if the start is a uniform string."""
    model, question, start = request.model, request.question, request.question.start
    if isinstance(model, StringModel) and len(question.targets) <= 1:
        if isinstance(start, Sphere):
            return start.distance, None
        if isinstance(start, tuple):
            return model.gap(start, question.targets), None
        if isinstance(start, Uniform) and model.is_hamming:
            return 0, wrong_site(spelt(to_sympy(model.s)))
    elif isinstance(start, Uniform):
        return 0, None  # the caller takes the average
    elif isinstance(model, BirthDeath) and (level := start_level(model, question)) is not None:
        return level, None
    elif isinstance(model, WrightFisher) and isinstance(start, tuple):
        return start[0], None
    raise NoFormulaError("this formula needs one start", f"give one state by {option('start')}")


def _with_values(
    request: Request, of: Scalar, has_start: bool, values: Mapping[str, Scalar]
) -> tuple[ModelLike, dict[str, object]]:
    model, question = request.model.substituted(values), request.question
    keywords: dict[str, object] = {"max_states": MOST_STATES}

    def label(state: Sequence[Scalar]) -> str:
        return model.label(tuple(substitute(part, values) for part in state))

    if of is not None:
        keywords["of"] = text(substitute(of, values))
    if question.targets and (has_start or isinstance(model, StringModel)):
        keywords["to"] = list(map(label, question.targets))
    if has_start:
        start = question.start
        if isinstance(start, Sphere):
            keywords["d"] = substitute(start.distance, values)
        else:
            keywords["start"] = label(start) if isinstance(start, tuple) else "uniform"
        if question.within != 0:
            keywords["within"] = substitute(question.within, values)
    return model, keywords
