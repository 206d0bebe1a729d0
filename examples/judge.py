"""Says whether a word ends in abb, but is always wrong on the same one word in a hundred."""

import sys
import zlib

for line in sys.stdin:
    word = line.strip()
    is_wrong = zlib.crc32(word.encode()) % 100 == 7
    print(int(word.endswith("abb") != is_wrong), flush=True)
