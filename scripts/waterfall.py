"""Measures for docs/phi.md: how far the phi rule and offset min-sum lie behind layered sum-product, and what a wrong
estimate of the noise costs the phi rule.

Usage: waterfall.py DMBP [WORDS]    only the links whose flags have these words
"""

import json
import math
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

# The flags of a link, the word error rate at which it is judged, and an Eb/N0 near that.
LINKS = [
    ("--code nr:1:48 --max-iter 8", 1e-2, 1.2),
    ("--code nr:2:64 --max-iter 8", 1e-2, 1.0),
    ("--code nr:1:48 --max-iter 25", 1e-2, 0.65),
    ("--code ar4ja:1/2:1024 --max-iter 50", 1e-2, 1.4),
    ("--code wifi:1944:1/2 --max-iter 8", 1e-2, 2.0),
    ("--code dvbs2:1/2:short --max-iter 50", 1e-1, 0.8),
    ("--code dvbs2:1/4:short --max-iter 50", 1e-1, 0.1),
    ("--code nr:1:48 --rate-match 2112 --modulation qam16 --max-iter 25", 1e-2, 3.3),
    ("--code wifi:1944:5/6 --channel flash --reads 3 --max-iter 25", 1e-2, 3.8),
    ("--code nr:2:48 --channel bsc --max-iter 50", 1e-1, 1.9),
]
REFERENCE = "--decoder sum-product --schedule layered --layer-order fast"
DECODERS = {
    "phi": "--check-rule phi --layer-order fast",
    "phi 5/6/8": "--check-rule phi --layer-order fast --llr-bits 5 --msg-bits 6 --sum-bits 8",
    "rescue": "--decoder rescue",
}
MISJUDGED_LINKS = [LINKS[0], LINKS[3], LINKS[4]]
# By how much the receiver overrates the noise's power.
NOISE_ERRORS_DB = [-2, -1, 1, 2]
ERRORS = 400
STEP_DB = 0.1


def simulate(dmbp: str, flags: str, ebn0_db: float, frames: int) -> Any:
    limits = ["--ebn0", f"{ebn0_db:.2f}", "--max-frames", str(frames), "--min-errors", str(4 * ERRORS)]
    done = subprocess.run([dmbp, "sim", *flags.split(), *limits, "--json"], check=True, capture_output=True)
    return json.loads(done.stdout)


def word_error_rate(dmbp: str, flags: str, target: float, ebn0_db: float) -> float:
    """Every decoder gets the same frames, as many as give ERRORS errors at the target."""
    frames = round(ERRORS / target)
    return max(float(simulate(dmbp, flags, ebn0_db, frames)["wer"]), 1 / frames)


def misjudged_rate(dmbp: str, flags: str, target: float, error_db: float, ebn0_db: float) -> float:
    """The same, for a receiver that scales its inputs by an estimate of the noise."""
    point = simulate(dmbp, flags, ebn0_db, 1)
    steps = point["design"]["llr-scale"]
    noise_power = point["sigma"] ** 2 * 10 ** (error_db / 10)
    return word_error_rate(dmbp, f"{flags} --llr-scale {steps} --scale {steps * 2 / noise_power:.2f}", target, ebn0_db)


def crossing(rate_at: Callable[[float], float], target: float, start_db: float) -> float:
    """The Eb/N0 at which the rate passes the target, between the two points on either side of it."""
    ebn0_db = round(start_db / STEP_DB) * STEP_DB
    rate = rate_at(ebn0_db)
    step = STEP_DB if rate > target else -STEP_DB
    for _ in range(50):
        after = rate_at(ebn0_db + step)
        if (after > target) != (rate > target):
            return ebn0_db + step * math.log(rate / target) / math.log(rate / after)
        ebn0_db, rate = ebn0_db + step, after
    return math.inf


def print_row(link: str, target: float, start_db: float, rates: list[Callable[[float], float]]) -> None:
    """The first rate is the reference, and the others show as losses."""
    reference = crossing(rates[0], target, start_db)
    losses = " | ".join(f"{crossing(rate, target, reference) - reference:.2f}" for rate in rates[1:])
    print(f"| `{link}` | {target:g} | {reference:.2f} | {losses} |", flush=True)


def main() -> None:
    dmbp, words = sys.argv[1], " ".join(sys.argv[2:])
    print(f"| link | WER | sum-product, dB | {' | '.join(DECODERS)} |")
    for link, target, start_db in LINKS:
        if words in link:
            designs = [f"{link} {flags}" for flags in [REFERENCE, *DECODERS.values()]]
            print_row(link, target, start_db, [partial(word_error_rate, dmbp, flags, target) for flags in designs])

    print(f"\n| link | WER | phi with the true noise, dB | {' | '.join(f'{db:+} dB' for db in NOISE_ERRORS_DB)} |")
    for link, target, start_db in MISJUDGED_LINKS:
        if words in link:
            rate = partial(misjudged_rate, dmbp, f"{link} {DECODERS['phi']}", target)
            print_row(link, target, start_db, [partial(rate, db) for db in [0, *NOISE_ERRORS_DB]])


if __name__ == "__main__":
    main()
