"""Learn the weighted automaton of a Python function. Start with `learn`."""

from ._automaton import Automaton
from ._client import Client, WfalearnError
from ._learn import Progress, Stopped, learn
from ._weights import Weight

__all__ = ["Automaton", "Client", "Progress", "Stopped", "Weight", "WfalearnError", "learn"]
