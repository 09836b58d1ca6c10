"""A model on the same strings as another."""

from exacthm.models.parameters import Parameters
from exacthm.models.question import Question, State
from exacthm.models.recipe import Recipe
from exacthm.models.strings import StringModel


class Wrapper(StringModel):
    """The strings, their labels and their distance are those of `base`."""

    def __init__(self, base: StringModel, parameters: Parameters) -> None:
        self.base, self.parameters = base, parameters
        self.N, self.s, self.is_hamming, self.notes = base.N, base.s, base.is_hamming, base.notes

    def distance(self, first: State, second: State) -> int:
        return self.base.distance(first, second)

    def default_target(self) -> State:
        return self.base.default_target()

    def label(self, state: State) -> str:
        return self.base.label(state)

    def parse(self, label: str) -> State:
        return self.base.parse(label)

    def fanout(self) -> int:
        return self.base.fanout()

    def recipe(self) -> Recipe | None:
        return self.base.recipe()

    def rough_time(self, question: Question) -> int:
        return self.base.rough_time(question)
