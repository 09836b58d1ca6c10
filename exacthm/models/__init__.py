"""One rule a module: its moves, and the structure that it declares."""

from exacthm.models.adaptive import Adaptive
from exacthm.models.basic import Basic
from exacthm.models.birth_death import BirthDeath
from exacthm.models.bitwise import Bitwise
from exacthm.models.block import Block
from exacthm.models.dna import Dna
from exacthm.models.exchange import Exchange
from exacthm.models.lazy import Lazy
from exacthm.models.model import Model
from exacthm.models.multi import Multi
from exacthm.models.power import Power
from exacthm.models.switch12 import Switch12
from exacthm.models.two_class import TwoClass

__all__ = [
    "Adaptive",
    "Basic",
    "BirthDeath",
    "Bitwise",
    "Block",
    "Dna",
    "Exchange",
    "Lazy",
    "Model",
    "Multi",
    "Power",
    "Switch12",
    "TwoClass",
]
