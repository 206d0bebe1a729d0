"""The README's first example: Java's String.hashCode goes in, and its code comes out."""

import wfalearn


def black_box(word: str) -> int:
    return sum(ord(letter) * 31**place for place, letter in enumerate(reversed(word))) % 2**32


model = wfalearn.learn(black_box, "abc")
print(model.explain())
