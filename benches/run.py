#!/usr/bin/env python3
"""Builds the release binary and measures it. Needs `pip install -r benches/requirements.txt`."""

import argparse
import subprocess

import checksums
import client
import learning
import machines
import noise
import samples
import service
import soak
import trust
import unsteady
from harness import ROOT

PARTS = {
    part.__name__: part
    for part in (
        learning.questions,
        trust.black_boxes,
        checksums.checksums,
        checksums.frames,
        samples.distributions,
        samples.logs,
        samples.large_sample,
        noise.wrong_answers,
        unsteady.unsteady,
        machines.protocols,
        machines.large_machines,
        learning.weights,
        learning.speed,
        learning.growth,
        client.overhead,
        service.workers,
        service.load,
        soak.soak,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    for name in arguments.parts or PARTS:
        print(f"\n## {name}", flush=True)
        PARTS[name](arguments.seed)


# A process that a part starts imports this file again.
if __name__ == "__main__":
    main()
