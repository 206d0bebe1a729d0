#!/usr/bin/env python3
"""Python's regular-expression engine as a black box over `boolean`:

wfalearn learn --semiring boolean --alphabet a,b --separator '' -- python3 examples/regex_engine.py '.*a.{3}'
"""

import re
import sys

pattern = re.compile(sys.argv[1])
for line in sys.stdin:
    print(int(pattern.fullmatch(line.rstrip("\n")) is not None), flush=True)
