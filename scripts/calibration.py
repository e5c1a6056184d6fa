"""Holds the intervals of `dmbp floor` against known rates, over many seeds.

Usage: python3 calibration.py PATH_OF_THE_DMBP_COMMAND
"""

import json
import statistics
import subprocess
import sys
from typing import Any

SEEDS = 40
LEAST_TRUSTED = 0.75
LEAST_HOLDING = 0.85
# The truth must be far sharper than the intervals, or its own error would count against them. This gives 2.5%.
TRUTH_ERRORS = 6400
# A floor that codewords make has narrower intervals, and gets a truth of 1.2%.
SHARP_ERRORS = 25_600

# Codes and decoders, with an Eb/N0 for AWGN that simulation reaches and one for the BSC that a census does.
CASES = [
    ("array:13:4", "dmbp", 5.0, 10.0),
    ("array:11:3", "min-sum", 5.5, 11.0),
    ("peg:96:48:3", "rescue", 5.0, 10.5),
]
# Shortened links and flash reads, each at a noise level that simulation reaches.
SHARP_LINK = "--code array:11:3 --decoder rescue --shorten 30 --ebn0 5.5"
LINKS = [
    "--code array:13:4 --decoder min-sum --channel flash --reads 3 --rber 0.013",
    SHARP_LINK,
    "--code peg:96:48:3 --decoder rescue --channel flash --reads 7 --shorten 10 --rber 0.05",
]

Result = dict[str, Any]


def run(program: str, arguments: str) -> Result:
    """The last line of JSON that a command prints."""
    done = subprocess.run([program, *arguments.split(), "--json"], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"dmbp {arguments}: {done.stderr}")
    result: Result = json.loads(done.stdout.splitlines()[-1])
    return result


def truth(program: str, point: str) -> Result:
    if "--channel bsc" not in point:
        errors = SHARP_ERRORS if point == SHARP_LINK else TRUTH_ERRORS
        return run(program, f"sim {point} --min-errors {errors} --seed 9")
    census = run(program, f"floor {point} --max-weight 12 --max-patterns 2e7 --max-frames 2e6 --min-errors 2000")
    result: Result = census["curve"][0]
    return result


def holds(program: str, point: str) -> bool:
    known = truth(program, point)
    runs = [run(program, f"floor {point} --method importance-sampling --seed {seed}") for seed in range(SEEDS)]
    trusted = [estimate for estimate in runs if estimate["trusted"]]
    holding = [estimate for estimate in trusted if estimate["wer_low"] <= known["wer"] <= estimate["wer_high"]]
    mean = statistics.mean(estimate["wer"] for estimate in runs)
    print(
        f"{point}: "
        f"truth {known['wer']:.3e} [{known['wer_low']:.3e}, {known['wer_high']:.3e}], mean estimate {mean:.3e}; "
        f"{len(trusted)} of {SEEDS} are trusted, and {len(holding)} of those hold the truth",
        flush=True,
    )
    return len(trusted) >= LEAST_TRUSTED * SEEDS and len(holding) >= LEAST_HOLDING * len(trusted)


def main() -> None:
    points = list(LINKS)
    for code, decoder, awgn_db, bsc_db in CASES:
        points.append(f"--code {code} --decoder {decoder} --channel awgn --ebn0 {awgn_db}")
        points.append(f"--code {code} --decoder {decoder} --channel bsc --ebn0 {bsc_db}")
    verdicts = [holds(sys.argv[1], point) for point in points]
    if not all(verdicts):
        sys.exit("too few runs were trusted, or too few intervals held the truth")


if __name__ == "__main__":
    main()
