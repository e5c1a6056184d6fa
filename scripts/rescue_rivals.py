"""Measures for docs/rescue.md: rescue's defaults in the waterfall, beside min-sum with its best correction.

Usage: rescue_rivals.py DMBP MACKAY_1057 10GBASE_T    the two codes' files
"""

import sys
from functools import partial

from waterfall import crossing, simulate, word_error_rate

TARGET = 1e-3
COUNTED_FRAMES = 3_000_000
FACTORS = ["9/16", "5/8", "11/16", "3/4", "13/16", "7/8"]
# As LLRs.
OFFSETS = [0.35, 0.55, 0.8, 1.1]


def rows(mackay: str, ethernet: str) -> list[tuple[str, float, float]]:
    """A code, an Eb/N0 near the target, and the Eb/N0 of its counts."""
    return [
        ("array:47:4", 4.7, 5.0),
        (mackay, 3.5, 4.1),
        ("wifi:648:1/2", 2.2, 2.8),
        ("wifi:1944:5/6", 3.7, 4.0),
        (ethernet, 3.8, 4.05),
        ("nr:2:16", 1.9, 2.6),
    ]


def corrections(offsets: list[float]) -> list[str]:
    return [f"--factor {factor}" for factor in FACTORS] + [f"--factor 1 --offset {offset:g}" for offset in offsets]


def loss_db(dmbp: str, code: str, start_db: float) -> float:
    rival = f"--code {code} --decoder min-sum-float --schedule layered"
    rates = [partial(word_error_rate, dmbp, f"{rival} {flags}", TARGET) for flags in corrections(OFFSETS)]
    best = min(rates, key=lambda rate: rate(start_db))
    rescue = partial(word_error_rate, dmbp, f"--code {code} --decoder rescue", TARGET)
    return crossing(rescue, TARGET, start_db) - crossing(best, TARGET, start_db)


def counts(dmbp: str, code: str, ebn0_db: float) -> str:
    rescue = simulate(dmbp, f"--code {code} --decoder rescue", ebn0_db, COUNTED_FRAMES)
    design = rescue["design"]
    alike = " ".join(f"--{key} {design[key]}" for key in ("llr-bits", "msg-bits", "sum-bits", "scale"))
    steps = sorted({float(round(offset * design["llr-scale"])) for offset in OFFSETS})
    rival = f"--code {code} --decoder min-sum {alike}"
    errors, best = min(
        (simulate(dmbp, f"{rival} {flags}", ebn0_db, COUNTED_FRAMES)["frame_errors"], flags)
        for flags in corrections(steps)
    )
    return f"`{best}` | {errors} | {rescue['frame_errors']}"


def main() -> None:
    dmbp = sys.argv[1]
    for code, start_db, counts_db in rows(sys.argv[2], sys.argv[3]):
        loss = loss_db(dmbp, code, start_db)
        print(f"| `{code}` | {loss:.2f} | {counts_db:g} | {counts(dmbp, code, counts_db)} |", flush=True)


if __name__ == "__main__":
    main()
