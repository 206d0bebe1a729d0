#!/usr/bin/env python3
"""Fits a small automaton to the spelling of the words that a language model writes, and draws it.

It needs `pip install torch transformers`, and downloads the model from Hugging Face unless it is given a folder.
"""

import argparse
import importlib
import re
from pathlib import Path

import wfalearn

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--model", default="distilbert/distilgpt2", help="a name on Hugging Face, or a folder")
parser.add_argument("--texts", type=int, default=128, help="how many texts of 100 tokens to draw")
parser.add_argument("--states", type=int, default=6)
parser.add_argument("--picture", type=Path, default=Path("spelling.svg"))
arguments = parser.parse_args()

transformers = importlib.import_module("transformers")
transformers.set_seed(0)
writer = transformers.pipeline("text-generation", model=arguments.model)
texts = writer(
    "The", do_sample=True, top_k=0, temperature=1.0, max_new_tokens=100, num_return_sequences=arguments.texts
)
words = [word for text in texts for word in re.findall("[a-z]+", text["generated_text"].lower())]
print(f"{arguments.model} wrote {len(words)} words.")

small = wfalearn.fit(words, model="distribution", states=arguments.states)
print(f"With {small.states} states: {small.report}")
arguments.picture.write_text(small.export("svg"), encoding="utf-8")

best = wfalearn.fit(words, model="distribution")
print(f"With {best.states} states: {best.report}")
after_th = best.next_probabilities("th")
print("After th:", {symbol: round(chance, 2) for symbol, chance in after_th.items() if chance > 0.05})
print("It writes:", *("".join(word) for word in best.generate(12)))
print(best.score(words, limit=3))
