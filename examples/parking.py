#!/usr/bin/env python3
"""A car park's bill: an hour costs 3, and a stamp makes the next hour free. Reads one stay a line."""

import sys

for line in sys.stdin:
    bill, stamped = 0, False
    for event in line.split():
        if event == "hour" and not stamped:
            bill += 3
        stamped = event == "stamp"
    print(bill, flush=True)
