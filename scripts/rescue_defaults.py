"""Lists the built-in codes on which another correction gains more than 1 dB over rescue's default, and then fails.

Usage: rescue_defaults.py DMBP [WORDS]    only the links whose flags match this regular expression
"""

import json
import re
import subprocess
import sys

CORRECTIONS = ["--offset 1", "--offset 2", "--offset 3", "--factor 1", "--factor 7/8", "--factor 3/4"]
ERRORS = 12
RESOLUTION_DB = 0.1
DVB_RATES = "1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5 5/6 8/9 9/10".split()
S2X_RATES = "2/9 13/45 9/20 11/20 26/45 28/45 23/36 25/36 13/18 7/9 18/30 20/30 22/30".split()


def codes() -> list[str]:
    names = [f"dvbs2:{rate}:short" for rate in DVB_RATES[:-1]]
    names += [f"dvbs2x:{rate}:short" for rate in "11/45 4/15 14/45 7/15 8/15 26/45 32/45".split()]
    names += [f"wifi:{n}:{rate}" for n in (648, 1296, 1944) for rate in ("1/2", "2/3", "3/4", "5/6")]
    names += [f"ar4ja:{rate}:{k}" for rate in ("1/2", "2/3", "4/5") for k in (1024, 4096, 16384)]
    names += ["ccsds-c2", "ccsds-c2:8160", "ccsds-tc:128", "ccsds-tc:256", "ccsds-tc:512"]
    names += ["array:11:3", "array:47:4", "array:47:6", "peg:1057:244:3", "peg:1008:504:3"]
    liftings = [size for size in range(2, 385) if size // (size & -size) <= 15]
    names += [f"nr:{graph}:{size}" for graph in (1, 2) for size in liftings]
    names += [f"nr:{graph}:64:{layers}" for graph in (1, 2) for layers in (4, 6, 12, 24)]
    names += [f"dvbs2x:{rate}:medium" for rate in ("1/5", "11/45", "1/3")]
    names += [f"dvbs2:{rate}" for rate in DVB_RATES] + [f"dvbs2x:{rate}" for rate in S2X_RATES]
    return names + [f"dvbs2x:{k}/180" for k in (90, 96, 100, 104, 116, 124, 128, 132, 135, 140, 154)]


def dmbp(words: str) -> dict[str, int]:
    done = subprocess.run([sys.argv[1], *words.split(), "--json"], check=True, capture_output=True)
    return dict(json.loads(done.stdout))


def is_reached(flags: str, ebn0_db: float, frames: int, errors: int) -> bool:
    """Whether at most so many of the frames are lost."""
    limits = f"--ebn0={ebn0_db} --max-frames {frames} --min-errors {errors + 1} --threads 1"
    return dmbp(f"sim --decoder rescue {flags} {limits}")["frame_errors"] <= errors


def crossing(flags: str, frames: int, errors: int) -> float:
    low, high = -1.0, 11.0
    while high - low > RESOLUTION_DB:
        middle = (low + high) / 2
        low, high = (low, middle) if is_reached(flags, middle, frames, errors) else (middle, high)
    return high


def main() -> None:
    wrong = 0
    links = [(code, f"--code {code} --channel {channel}") for code in codes() for channel in ("awgn", "bsc")]
    for code, link in links:
        if not re.search(" ".join(sys.argv[2:]), link):
            continue
        # About one frame in 10 of a long code, and one in 100 of a short one.
        frames = 128 if dmbp(f"code info {code}")["n"] > 8000 else 1216
        default_db = crossing(link, frames, ERRORS)
        better = [flags for flags in CORRECTIONS if is_reached(f"{link} {flags}", default_db - 1, frames, ERRORS)]
        # Among so many rough comparisons some look better by luck, so those are measured on more frames.
        closely = (8 * frames, 8 * ERRORS)
        gains = {flags: crossing(link, *closely) - crossing(f"{link} {flags}", *closely) for flags in better}
        said = [f"{flags} gains {gain:.1f} dB" for flags, gain in gains.items()]
        print(f"{link}: {default_db:.1f} dB", *said, sep="; ", flush=True)
        wrong += any(gain > 1 + RESOLUTION_DB for gain in gains.values())
    sys.exit(f"{wrong} defaults lose more than 1 dB" if wrong else 0)


if __name__ == "__main__":
    main()
