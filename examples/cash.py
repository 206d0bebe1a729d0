#!/usr/bin/env python3
"""The made-up cash machine that wrote cash-monday.csv. It reads one input a line, and prints one output."""

import sys


def step(state: str, request: str) -> tuple[str, str]:
    match state, request:
        case "idle", "card":
            return "first try", "enter PIN"
        case "idle", _:
            return "idle", "no card"
        case _, "cancel":
            return "idle", "take card"
        case "ready", "withdraw":
            return "ready", "cash"
        case ("ready", _) | (_, "pin"):
            return "ready", "choose"
        case "first try", "wrong pin":
            return "last try", "try again"
        case _, "wrong pin":
            return "idle", "card kept"
        case _:
            return state, "enter PIN"


present = "idle"
for line in sys.stdin:
    if line.strip() == "RESET":
        present = "idle"
    else:
        present, reply = step(present, line.strip())
        print(reply, flush=True)
