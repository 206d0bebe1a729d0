"""Asks a few words again, so that a black box that errs does not go unnoticed.

The second answers are sent as any others. The session refuses one that differs, and names both.
"""

from typing import Any

from ._client import Client

BEFORE_A_RESULT = 8
IF_LONE = 24
"""A result is checked on more words if some of its states rest on single ones."""
FIRST_STATES = 16
"""A growing table is checked from this many states on, each time that it has grown by half."""
QUESTIONS_A_RECHECK = 50
MOST_AT_ONCE = 256


class Rechecks:
    def __init__(self, client: Client, path: str) -> None:
        self.count = 0
        self.has_checked_result = False
        self._client = client
        self._path = path
        self._states = 0
        self._questions = 0

    def due(self) -> list[list[str]]:
        """The words to ask again now."""
        session = self._client.request("GET", self._path)
        stats = session["stats"]
        questions = stats["membership_queries"] + stats["test_queries"]
        wanted = self._wanted(session, questions - self._questions)
        count = min(wanted, session["limits"]["max_queries"] - questions - self.count)
        if count <= 0:
            return []
        self._states = stats["states"]
        self._questions = questions
        self.has_checked_result = session["status"] == "done" and count == wanted
        suspects = self._client.request("GET", f"{self._path}/suspects?limit={count}")["items"]
        self.count += len(suspects)
        return [suspect["word"] for suspect in suspects]

    def _wanted(self, session: dict[str, Any], new_questions: int) -> int:
        in_proportion = min(MOST_AT_ONCE, BEFORE_A_RESULT + new_questions // QUESTIONS_A_RECHECK)
        if session["status"] == "done":
            return (
                IF_LONE if any(warning["code"] == "lone_words" for warning in session["warnings"]) else BEFORE_A_RESULT
            )
        if session["status"] == "stopped":
            return 0 if session["reason"]["code"] in ("max_queries", "unanswerable") else in_proportion
        has_grown = session["stats"]["states"] >= max(FIRST_STATES, self._states + self._states // 2)
        return in_proportion if has_grown else 0
