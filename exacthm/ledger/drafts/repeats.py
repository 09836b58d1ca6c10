"""Each proof is written to stand alone. In one report, what several of them need is stated once."""

import re


def _environment(kind: str) -> str:
    return rf"\\begin\{{{kind}\}}(?:(?!\\end\{{{kind}\}}).)*\\end\{{{kind}\}}\s*"


# Several propositions may share one proof.
_UNIT = re.compile(
    rf"{_environment('assumption')}"
    rf"|(?:{_environment('lemma')}|(?:{_environment('proposition')})+){_environment('proof')}",
    re.S,
)
_LABEL = re.compile(r"\\label\{([^{}]*)\}")
_MENTION = re.compile(r"(\\(?:label|ref)\{)([^{}]*)\}")


class Repeats:
    def __init__(self) -> None:
        self._labels: dict[str, list[str]] = {}  # of each unit, by its text without them
        self._count = 0

    def dropped(self, latex: str) -> str:
        """A theorem's LaTeX, less what was stated before. Its references lead there instead."""
        self._count += 1
        renamed: dict[str, str] = {}

        def redirected(text: str) -> str:
            return _MENTION.sub(lambda at: f"{at[1]}{renamed.get(at[2], at[2])}}}", text)

        def kept(unit: re.Match[str]) -> str:
            labels = _LABEL.findall(unit[0])
            content = redirected(_LABEL.sub("", unit[0])).strip()
            if content not in self._labels:
                self._labels[content] = labels
                return unit[0]
            renamed.update(zip(labels, self._labels[content], strict=True))
            return ""

        own = _MENTION.sub(rf"\g<1>{self._count}:\2}}", latex)
        rest = redirected(_UNIT.sub(kept, own))
        if r"\begin{proposition}" in own and r"\begin{proposition}" not in rest:
            return re.sub(_environment("definition"), "", rest, flags=re.S)  # it stands before them
        return rest
