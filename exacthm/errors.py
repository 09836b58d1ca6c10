"""The one exception tree. Each message is a single line that names the cause and the cure."""


class ExactHMError(Exception):
    """Base class of every error that exacthm raises on purpose."""


class InputError(ExactHMError, ValueError):
    """A parameter, string, expression or file is not valid."""


class LimitError(ExactHMError):
    """The request is valid, but larger than a stated limit."""


class NoFormulaError(ExactHMError):
    """No closed form or expansion is known for the quantity."""


class Rejected(ExactHMError):
    """A certificate does not prove its statement."""


def quoted(text: object, width: int = 40) -> str:
    """Quote a user's text for a message: on one line, and short."""
    shown = str(text)
    return repr(shown if len(shown) <= width else shown[: width - 1] + "…")


def flag(name: str) -> str:
    """A keyword as the command line spells it."""
    return f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")
