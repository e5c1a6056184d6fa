"""Measures for docs/hardware.md: what the widths of the standards' cores lose, and how the forms of a code agree.

Usage: core_losses.py DMBP    from the project's folder
"""

import sys
from functools import partial

from waterfall import crossing, simulate

TARGET = 1e-2
FRAMES = 2000
# A design, one of its codes, the scale for that, and an Eb/N0 near the target.
LINKS = [
    ("nr", "nr:2:384", 2.0, 0.4),
    ("nr", "nr:1:384", 2.7, 0.6),
    ("nr", "nr:1:384:6", 10.0, 3.2),
    ("dvbs2", "dvbs2:1/4", 4.5, 1.5),
    ("dvbs2", "dvbs2:1/2", 6.0, 1.0),
    ("dvbs2", "dvbs2:9/10", 15.0, 3.8),
    ("ccsds-c2", "ccsds-c2", 13.0, 3.7),
]
PHI = "--check-rule phi --max-iter 25 --llr-bits 5 --msg-bits 6 --sum-bits 8"
FORMS = {"nr": "", "dvbs2": "--circulant 180", "ccsds-c2": "--circulant 73"}


def word_error_rate(dmbp: str, flags: str, ebn0_db: float) -> float:
    return max(float(simulate(dmbp, flags, ebn0_db, FRAMES)["wer"]), 0.5 / FRAMES)


def needed_db(dmbp: str, flags: str, start_db: float) -> float:
    return crossing(partial(word_error_rate, dmbp, flags), TARGET, start_db)


def main() -> None:
    dmbp = sys.argv[1]
    print("| code | scale | Eb/N0, dB | with wide words | with phi |")
    for design, code, scale, start_db in LINKS:
        core = f"--design designs/{design}-small.toml --code {code}"
        narrow = f"{core} --scale {scale}"
        wide = f"{core} --scale {8 * scale} --offset 8 --llr-bits 8 --msg-bits 10 --sum-bits 12"
        cells = [needed_db(dmbp, flags, start_db) for flags in [narrow, wide, f"--code {code} {FORMS[design]} {PHI}"]]
        print(f"| `{code}` | {scale:g} | {' | '.join(f'{db:.2f}' for db in cells)} |", flush=True)

    for design, code, sizes, start_db in [
        ("dvbs2", "dvbs2:1/2", [1, 360, 45], 1.0),
        ("ccsds-c2", "ccsds-c2", [511, 7], 3.7),
    ]:
        for size in sizes:
            flags = f"--design designs/{design}-small.toml --code {code} --circulant {size}"
            print(f"{code} with circulants of {size}: {needed_db(dmbp, flags, start_db):.2f} dB", flush=True)


if __name__ == "__main__":
    main()
