"""Learn the weighted automaton of a Python function, or the machine of a system. Start with `learn`, or `fit`."""

from ._automaton import Automaton
from ._black_box import System
from ._checksum import Checksum
from ._client import Client, WfalearnError
from ._distribution import Distribution
from ._evidence import Accuracy, Chosen, Evidence, HeldOut, Noise, ResultWarning
from ._explanation import Explanation
from ._fit import fit, generate, score
from ._learn import learn
from ._machine import Machine
from ._progress import Progress
from ._score import OddWord, Score
from ._teach import Stopped, result
from ._weights import Weight

__all__ = [
    "Accuracy",
    "Automaton",
    "Checksum",
    "Chosen",
    "Client",
    "Distribution",
    "Evidence",
    "Explanation",
    "HeldOut",
    "Machine",
    "Noise",
    "OddWord",
    "Progress",
    "ResultWarning",
    "Score",
    "Stopped",
    "System",
    "Weight",
    "WfalearnError",
    "fit",
    "generate",
    "learn",
    "result",
    "score",
]
