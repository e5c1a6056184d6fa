"""Measures how far the phi rule and offset min-sum lie behind layered sum-product, for docs/phi.md.

Usage: waterfall.py DMBP [WORDS]    only the links whose flags have these words
"""

import json
import math
import subprocess
import sys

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
ERRORS = 400
STEP_DB = 0.1


def word_error_rate(dmbp: str, flags: str, ebn0_db: float, target: float) -> float:
    """Every decoder gets the same frames, as many as give ERRORS errors at the target."""
    frames = round(ERRORS / target)
    limits = ["--ebn0", f"{ebn0_db:.2f}", "--max-frames", str(frames), "--min-errors", str(4 * ERRORS)]
    done = subprocess.run([dmbp, "sim", *flags.split(), *limits, "--json"], check=True, capture_output=True)
    return max(float(json.loads(done.stdout)["wer"]), 1 / frames)


def crossing(dmbp: str, flags: str, target: float, start_db: float) -> float:
    """The Eb/N0 at which the rate passes the target, between the two points on either side of it."""
    ebn0_db = round(start_db / STEP_DB) * STEP_DB
    rate = word_error_rate(dmbp, flags, ebn0_db, target)
    step = STEP_DB if rate > target else -STEP_DB
    for _ in range(50):
        after = word_error_rate(dmbp, flags, ebn0_db + step, target)
        if (after > target) != (rate > target):
            return ebn0_db + step * math.log(rate / target) / math.log(rate / after)
        ebn0_db, rate = ebn0_db + step, after
    return math.inf


def main() -> None:
    dmbp, words = sys.argv[1], " ".join(sys.argv[2:])
    print(f"| link | WER | sum-product, dB | {' | '.join(DECODERS)} |")
    for link, target, start_db in LINKS:
        if words in link:
            reference = crossing(dmbp, f"{link} {REFERENCE}", target, start_db)
            others = [crossing(dmbp, f"{link} {flags}", target, reference) for flags in DECODERS.values()]
            losses = " | ".join(f"{other - reference:.2f}" for other in others)
            print(f"| `{link}` | {target:g} | {reference:.2f} | {losses} |", flush=True)


if __name__ == "__main__":
    main()
