"""Learn the weighted automaton of a Python function. Start with `learn`."""

from ._automaton import Automaton
from ._client import Client, WfalearnError
from ._evidence import Evidence, ResultWarning
from ._learn import Progress, Stopped, learn, result
from ._weights import Weight

__all__ = [
    "Automaton",
    "Client",
    "Evidence",
    "Progress",
    "ResultWarning",
    "Stopped",
    "Weight",
    "WfalearnError",
    "learn",
    "result",
]
