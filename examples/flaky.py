"""Counts the factor ab in each word, and is wrong on one call in a hundred."""

import random
import sys

for line in sys.stdin:
    count = line.replace(" ", "").count("ab")
    print(count + (random.random() < 0.01), flush=True)
