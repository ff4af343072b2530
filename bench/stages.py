#!/usr/bin/env python3
"""Times each stage in each of this CPU's instruction sets, beside the plain C kernels.

Options go to `mpem bench`, and MPEM names the program:

    bench/stages.py --method mpem --size 512 --operator walsh
"""

import json
import os
import subprocess
import sys
from pathlib import Path

PROGRAM = os.environ.get("MPEM", str(Path(__file__).resolve().parents[1] / "build" / "mpem"))
DEFAULTS = {"--size": "256", "--batch": "1", "--threads": "1"}


def ask(words: list[str], isa: str | None = None) -> str:
    environment = os.environ | ({"MPEM_ISA": isa} if isa else {})
    command = [PROGRAM, *words, "--backend", "cpu", "--json"]
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def checked_instruction_sets() -> list[str]:
    """Only kernels that pass the self-test are worth timing."""
    checks = json.loads(ask(["selftest"]))["checks"]
    return list(dict.fromkeys(["plain", *(check["variant"] for check in checks)]))


def microseconds(options: list[str], isa: str) -> dict[str, float]:
    found = json.loads(ask(["bench", *options], isa))["results"][0]["cpu"]
    seconds = found["stages"] | found["transfers"] | {"end to end": found["solve"]}
    return {stage: 1e6 * value for stage, value in seconds.items()}


def main(options: list[str]) -> None:
    if {"-h", "--help"} & set(options):
        print(__doc__)
        return
    given = {word.partition("=")[0] for word in options}
    options += [f"{name}={value}" for name, value in DEFAULTS.items() if name not in given]
    columns = {isa: microseconds(options, isa) for isa in checked_instruction_sets()}

    print(f"Microseconds, and speed over the plain kernels, for {' '.join(options)}\n")
    print(" " * 14 + "".join(f"{isa:>20}" for isa in columns))
    for stage, plain in columns["plain"].items():
        cells = (f"{each[stage]:13.1f}{plain / each[stage]:6.1f}x" for each in columns.values())
        print(f"{stage:14}" + "".join(cells))


if __name__ == "__main__":
    main(sys.argv[1:])
