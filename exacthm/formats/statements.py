"""Statements as text and as LaTeX, exactly as written: nothing is cancelled on the way."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from exacthm.checker.chains.statement import ChainStatement
from exacthm.checker.programs import TIME, Condition, ProgramStatement, Reward, Update
from exacthm.checker.quantities import Quantity, QuantityStatement
from exacthm.checker.strings.endless import StringChain
from exacthm.checker.strings.statement import StringStatement
from exacthm.checker.terms import (
    ENDLESS,
    E,
    Limit,
    Statement,
    free,
    fresh,
    indexed,
    is_harmonic,
    is_sum,
    minus,
    names_in,
    number,
    variable,
)
from exacthm.checker.trusted import FUNCTIONS, Function, own_names
from exacthm.formats.latex import escape
from exacthm.numbers.syntax import Node, Relation, unparse

_RELATIONS = {"==": "=", "!=": r"\neq", "<=": r"\leq", ">=": r"\geq", "<": "<", ">": ">"}
_BUILT_IN = {"binomial": r"\binom{#1}{#2}", "fact": r"\langle #1 \rangle"}
_BUILT_IN |= {"pi": r"\pi", "EulerGamma": r"\gamma", "sin": r"\sin(#1)", "cos": r"\cos(#1)"}
_SUM, _PRODUCT, _POWER, _ATOM = 1, 2, 3, 4
_NOUGHT = number(0)
_FUNCTIONS = ("the only stationary law is", "the eigenvalues, one for each state, are")
_MEASURES = {
    "long_run": "mean under the only stationary law",
    "mean": "mean cost to the target",
    "variance": "variance of the cost to the target",
    "after": "mean",
    "at_target": "mean at the target",
    "second": "largest eigenvalue below 1, or with rates below 0",
    "gap": "distance from the largest eigenvalue to the next",
}
_NO_VALUE = "where a model gives no finite value, its quantity stands for any real number"
_ASSUMED = (
    "what is marked as assumed is not proved, but taken as given at each state in range where the "
    "walk does not stop, the command is enabled and the weight has a value"
)


def _continues(chain: list[Relation], relation: Relation) -> bool:
    """A reader takes a chain to relate its two ends, which a != b != c does not."""
    ops = {link.op for link in (*chain, relation)}
    return (
        chain[-1].right == relation.left
        and relation.left.kind != "number"
        and (ops <= {"==", "<", "<="} or ops <= {"==", ">", ">="})
    )


def _chained(relations: tuple[Relation, ...]) -> list[list[Relation]]:
    chains: list[list[Relation]] = []
    for relation in relations:
        if chains and _continues(chains[-1], relation):
            chains[-1].append(relation)
        else:
            chains.append([relation])
    return chains


def _joined(relations: tuple[Relation, ...]) -> str:
    return ", ".join(
        unparse(chain[0].left) + "".join(f" {op} {unparse(right)}" for _, op, right in chain)
        for chain in _chained(relations)
    )


def _tending(claim: Relation, limit: Limit) -> tuple[Node, Node]:
    """What a limit without an error term is taken of, and its value."""
    left, op, right = claim
    if limit.diverges:
        infinity = ENDLESS if op == ">=" else Node("neg", args=(ENDLESS,))
        return left if right == _NOUGHT else minus(left, right), infinity
    return (left, right) if free(right) <= {*limit.fixed} else (minus(left, right), _NOUGHT)


def _with_error(claim: Relation, limit: Limit, right: str, error: str) -> str:
    if claim.op == ">=" and not limit.order:
        return f"-{error}" if claim.right == _NOUGHT else f"{right} - {error}"
    return error if claim.right == _NOUGHT and not limit.order else f"{right} + {error}"


def _limit_text(claim: Relation, limit: Limit) -> str:
    if limit.error is None:
        moving, value = _tending(claim, limit)
        shown = "-oo" if value.args == (ENDLESS,) else unparse(value)
        return f"Limit({unparse(moving)}, {limit.variable}, oo) == {shown}"
    error = f"O({unparse(limit.error)})"
    error = error.replace("**1)", ")") if limit.order else error
    right = _with_error(claim, limit, unparse(claim.right), error)
    return f"{unparse(claim.left)} {claim.op} {right}"


def uniform_in(statement: Statement) -> list[str]:
    """The variables that range with a limit's size."""
    limit = statement.limit
    return [n for n in statement.variables() if limit and n not in (limit.variable, *limit.fixed)]


def _conditions(statement: Statement) -> str:
    return f" for {_joined(statement.conditions)}" if statement.conditions else ""


def _kinds(names: Sequence[str], integers: Collection[str], uniform: Sequence[str] = ()) -> str:
    kinds = {
        "integers": [name for name in names if name in integers],
        "reals": [name for name in names if name not in integers],
        "uniformly in": uniform,
    }
    shown = "; ".join(f"{kind}: {', '.join(group)}" for kind, group in kinds.items() if group)
    return f" ({shown})" if shown else ""


def statement_text(statement: Statement) -> str:
    limit = statement.limit
    claims = (_limit_text(claim, limit) for claim in statement.claims) if limit else ()
    text = (", ".join(claims) or _joined(statement.claims)) + _conditions(statement)
    if limit and limit.error and not limit.order and len(statement.variables()) > 1:
        text += f", as {limit.variable} grows"
    tied = (free(left, right) for left, _, right in statement.conditions)
    is_unclear = limit and any(limit.variable in names and names & {*limit.fixed} for names in tied)
    if limit and limit.fixed and (limit.error or uniform_in(statement) or is_unclear):
        text += f", with {' and '.join(limit.fixed)} fixed"
    if limit and not limit.order and (uniform := uniform_in(statement)):
        text += f", uniformly in {' and '.join(uniform)}"
    if "E" not in names_in(*statement.sides()):
        text = re.sub(r"\bexp\(1\)", "E", text)
    if ENDLESS.text in names_in(*statement.sides()):
        text += (
            f", where oo is {'an integer' if ENDLESS.text in statement.integers else 'a'} variable"
        )
    return text


def quantified_text(statement: Statement) -> str:
    """With what each variable ranges over, and in which of them a limit is uniform."""
    names, limit = statement.variables(), statement.limit
    uniform = uniform_in(statement) if limit and limit.order else []
    own = statement.quantities if isinstance(statement, QuantityStatement) else ()
    claim = statement_text(statement) + _kinds(names, statement.integers, uniform)
    return "; ".join([claim, *map(_quantity, own), *[_NO_VALUE] * bool(own)])


def _guard(condition: Condition) -> str:
    return " | ".join(" & ".join(map(unparse, parts)) or "true" for parts in condition) or "false"


def _update(update: Update) -> str:
    changes = " & ".join(f"({name}' = {unparse(new)})" for name, new in update.values.items())
    mark = " [assumed >= 0]" if update.assumed else ""
    return f"{unparse(update.weight, _PRODUCT)}{mark} : {changes or 'true'}"


def _rewards(rewards: Sequence[Reward]) -> str:
    items = (
        unparse(value) if guard == ((),) else f"{_guard(guard)} : {unparse(value)}"
        for guard, value in rewards
    )
    return ", plus ".join(items) or "0"


def _about_a_target(program: ProgramStatement) -> Iterator[str]:
    for case in program.cases:
        yield ", ".join(map(unparse, case.claims)) + _conditions(case)
    yield f"to {_guard(program.target)}"
    if program.avoided:
        yield f"avoiding {_guard(program.avoided)}"
    if program.cost != TIME:
        yield f"cost {_rewards(program.cost)}"


def _about_a_chain(chain: ChainStatement) -> Iterator[str]:
    names = ("the distance has the law", "") if isinstance(chain, StringChain) else _FUNCTIONS
    for case, functions in zip(chain.cases, chain.functions, strict=True):
        own = zip(names, functions, strict=True)
        claims = [f"{name} {_rewards(rewards)}" for name, rewards in own if rewards is not None]
        yield ", and ".join([*claims, *map(unparse, case.claims)]) + _conditions(case)
    if not isinstance(chain, StringChain):
        yield f"on the states with {_guard((chain.states,))}" if chain.states else "on all states"
    elif chain.steps is None or any(law is not None for law, _ in chain.functions):
        yield "under each stationary law on the strings, of which there is at least one"
    if any(claim.left.text == "second" for case in chain.cases for claim in case.claims):
        yield f"where second is the largest eigenvalue below {0 if chain.has_rates else 1}"
    if chain.steps is not None:
        yield f"after {unparse(chain.steps)} steps"
    if chain.drawn_start is not None:
        yield f"from a binomial start with the chance {unparse(chain.drawn_start)}, not from init"
    if chain.draws is not None:
        yield f"where the next state is binomial with the chance {unparse(chain.draws)}"


def _quantity(quantity: Quantity) -> str:
    model = quantity.model
    asked = _about_a_chain(model) if isinstance(model, ChainStatement) else _about_a_target(model)
    head = f"{quantity.name}({', '.join(quantity.parameters)})"
    measure = _MEASURES.get(quantity.measure, quantity.measure)
    if isinstance(model, StringChain):  # it may have several stationary laws
        measure = "mean" if quantity.measure == "after" else "stationary mean"
    if model.cost == TIME:
        measure = measure.replace("cost", "time")
    return "; ".join([f"where {head} is the {measure}", *asked, *_the_model(model)])


def _the_model(model: ProgramStatement) -> Iterator[str]:
    if model.of:
        yield f"of {_rewards(model.of)}"
    yield from _the_strings(model) if isinstance(model, StringStatement) else _the_program(model)


def _the_strings(walk: StringStatement) -> Iterator[str]:
    name, _, sites, start = walk.distance
    yield (
        f"on the strings of {unparse(sites)} sites and {unparse(walk.letters)} letters, where {name} "
        "is the distance to any fixed string"
    )
    if not walk.is_uniform:
        yield f"from any string with {name} == {unparse(start)}"
    elif not isinstance(walk, StringChain) or walk.steps is not None:
        yield "from a uniform string"
    which = "one uniform site" if walk.mutation == "one site" else "each site, by itself,"
    yield f"in a step {which} takes a uniform other letter with the chance {unparse(walk.rate)}"
    if walk.fitness:
        if walk.ratio is None:
            yield "a step that lowers the fitness is undone"
        else:
            fall = fresh("fall", walk.names())
            ratio = unparse(Node("pow", args=(walk.ratio, variable(fall))))
            yield f"a step that lowers the fitness by {fall} is kept with the chance {ratio}"
        yield f"fitness {_rewards(walk.fitness)}"


def _the_program(program: ProgramStatement) -> Iterator[str]:
    """Much as PRISM has it."""
    yield "in the ctmc" if program.has_rates else "in the dtmc"
    for name, low, high, start in program.variables:
        yield f"{name} : [{unparse(low)} .. {unparse(high)}] init {unparse(start)}"
    for guard, updates in program.commands:
        yield f"[] {_guard(guard)} -> {' + '.join(map(_update, updates)) or 'nothing'}"
    if program.has_assumptions:
        yield _ASSUMED


def program_text(program: ProgramStatement) -> str:
    """The formulas come first, as a program may be long."""
    if isinstance(program, ChainStatement):
        parts = list(_about_a_chain(program))
    else:
        parts = list(_about_a_target(program))
    parts += _the_model(program)
    # Else the condition "variance == 0", on a constant of that name, would read as a result.
    for name in sorted(program.names() & {*program.quantities(), ENDLESS.text}):
        parts.append(f"where {name} in a formula or a condition is just a variable")
    return "; ".join(parts) + _kinds(program.constants(), program.integers)


def _number(text: str) -> str:
    mantissa, _, exponent = text.lower().partition("e")
    mantissa = "0" * mantissa.startswith(".") + mantissa.removesuffix(".")
    return rf"({mantissa} \cdot 10^{{{exponent}}})" if exponent else mantissa


def _name(text: str) -> str:
    """Only its first letter can be Greek."""
    first, rest = escape(text[0]).strip("$"), text[1:].replace("_", r"\_")
    first = rf"\text{{[{first}]}}" if "+" in first else first  # a code point, for want of a glyph
    return rf"\mathit{{{first}{' ' * (len(first) > 1)}{rest}}}" if rest else first


def _side(factor: Node) -> tuple[Node, bool]:
    """What to write, and whether above the line. invfact(m) is m! on the other side."""
    part, above = (factor.args[0], False) if factor.kind == "inv" else (factor, True)
    if part.kind == "call" and part.text == "invfact":
        return part._replace(text="factorial"), not above
    return part, above


def _runs_on(term: Node) -> bool:
    """Whether a factor after it could be read as part of a sum or a product."""
    return indexed(term) is not None or any(map(_runs_on, term.args))


class Typesetter:
    def __init__(self, functions: Mapping[str, Function] = FUNCTIONS) -> None:
        self.templates = {name: function.latex for name, function in functions.items()} | _BUILT_IN

    def claims(self, statement: Statement) -> list[str]:
        if limit := statement.limit:
            return [self._limit(claim, limit) for claim in statement.claims]
        return self.relations(statement.claims)

    def _limit(self, claim: Relation, limit: Limit) -> str:
        size = _name(limit.variable)
        if limit.error is None:
            moving, value = _tending(claim, limit)
            return rf"\lim_{{{size} \to \infty}} {self.term(moving, _PRODUCT)} = {self.term(value)}"
        error = "O" + self.term(limit.error, _ATOM + 1)
        error = f"O({size}^{{-{limit.order}}})" if limit.order else error
        right = _with_error(claim, limit, self.term(claim.right), error)
        return f"{self.term(claim.left)} {_RELATIONS[claim.op]} {right}"

    def relations(self, relations: tuple[Relation, ...]) -> list[str]:
        return [
            self.term(chain[0].left)
            + "".join(f" {_RELATIONS[op]} {self.term(right)}" for _, op, right in chain)
            for chain in _chained(relations)
        ]

    def term(self, node: Node, outer: int = 0) -> str:
        shown, binding = self._bare(node)
        if binding >= outer:
            return shown
        # \left and \right would stop a long formula from breaking across lines.
        return (
            rf"\bigl({shown}\bigr)" if re.search(r"frac|binom|sum|prod|\(", shown) else f"({shown})"
        )

    def _bare(self, node: Node) -> tuple[str, int]:
        kind, text, args = node
        if kind in ("number", "name"):
            return (_number if kind == "number" else _name)(text), _ATOM
        if kind == "call" and text in own_names():
            return f"{_name(text)}({', '.join(map(self.term, args))})", _ATOM
        if node == ENDLESS:
            return r"\infty", _ATOM
        if node == E:
            return r"\mathrm{e}", _ATOM
        if is_harmonic(node):
            order = "".join(f"^{{({self.term(order)})}}" for order in args[1:])
            return f"H_{{{self.term(args[0])}}}{order}", _ATOM
        if parts := indexed(node):
            body, index, low, high = parts
            inside = self.term(body, 0 if indexed(body) else _PRODUCT)
            sign = "sum" if is_sum(node) else "prod"
            return (
                rf"\{sign}_{{{_name(index)}={self.term(low)}}}^{{{self.term(high)}}} {inside}",
                _PRODUCT,
            )
        if kind == "add":
            rest = (
                f" - {self.term(a.args[0], _PRODUCT)}"
                if a.kind == "neg"
                else f" + {self.term(a, _PRODUCT)}"
                for a in args[1:]
            )
            return self.term(args[0]) + "".join(rest), _SUM
        if kind == "neg":
            return "-" + self.term(args[0], _PRODUCT), _SUM
        if kind in ("mul", "inv"):
            return self._product(args if kind == "mul" else (node,))
        if kind == "pow":
            base = self.term(args[0], _ATOM)
            braced = (
                base
                if args[0].kind != "call"
                else rf"\bigl({base}\bigr)"
                if "^" in base or args[0].text == "sqrt"
                else f"{{{base}}}"
            )
            return f"{braced}^{{{self.term(args[1])}}}", _POWER
        if text in ("factorial", "invfact"):
            shown = self.term(args[0], _ATOM) + "!"
            return (shown, _POWER) if text == "factorial" else (rf"\frac{{1}}{{{shown}}}", _POWER)
        if text not in self.templates:
            return rf"\mathrm{{{escape(text)}}}({', '.join(map(self.term, args))})", _ATOM
        template = self.templates[text]
        return re.sub(
            r"#(\d)",
            lambda place: self.term(
                args[int(place[1]) - 1], _ATOM * template.startswith(f"{{{place[0]}}}")
            ),
            template,
        ), _ATOM

    def _product(self, factors: tuple[Node, ...]) -> tuple[str, int]:
        def row(parts: list[Node]) -> str:
            parts = [part for part in parts if part != Node("number", "1")] or [Node("number", "1")]
            if len(parts) == 1:
                return self.term(parts[0])
            shown = [
                self.term(part, _POWER if _runs_on(part) and i < len(parts) - 1 else _PRODUCT)
                for i, part in enumerate(parts)
            ]
            return shown[0] + "".join(
                (r" \cdot " if part[0].isdigit() or part.startswith(r"\frac") else r"\,") + part
                for part in shown[1:]
            )

        sides = [_side(factor) for factor in factors]
        above, below = ([part for part, side in sides if side == top] for top in (True, False))
        if above and above[0].kind == "neg":
            others = list(factors)
            others.remove(above[0])  # once: an equal factor keeps its own sign
            rest = self._product((above[0].args[0], *others))
            return "-" + (rest[0] if rest[1] > _SUM else f"({rest[0]})"), _SUM
        if not below:
            kept = [part for part in above if part != Node("number", "1")]
            return self._bare(kept[0]) if len(kept) == 1 else (row(above), _PRODUCT)
        top = row(above)
        if len(top) > 90:  # a wide fraction could not break across lines
            return rf"\frac{{1}}{{{row(below)}}}\," + self.term(
                Node("mul", args=tuple(above)), _PRODUCT
            ), _PRODUCT
        return rf"\frac{{{top}}}{{{row(below)}}}", _POWER
