"""A till that numbers its receipts at random, and whose printer is busy three times in ten. RESET starts it again."""

import random
import sys

is_open = False
for line in sys.stdin:
    match line.strip():
        case "RESET":
            is_open = False
            continue
        case "OPEN":
            reply = "ALREADY" if is_open else "OK"
            is_open = True
        case _ if not is_open:
            reply = "CLOSED"
        case _:
            reply = "BUSY" if random.random() < 0.3 else f"PAID id={random.getrandbits(32):08x}"
            is_open = False
    print(reply, flush=True)
