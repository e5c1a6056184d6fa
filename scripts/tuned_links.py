"""Measures for docs/tune.md: what tuned rescue loses on twelve links, and how near `tune` comes to a long grid search.

Each loss is measured again with `dmbp sim`, on other frames than any that `tune` saw.

Usage: tuned_links.py DMBP links|grid
"""

import itertools
import json
import random
import subprocess
import sys
import tempfile
import time
from functools import partial
from typing import Any

from waterfall import REFERENCE, crossing, word_error_rate

LINKS = [
    "--code nr:1:48 --max-iter 8",
    "--code wifi:648:2/3 --max-iter 5",
    "--code ar4ja:1/2:1024 --max-iter 50",
    "--code nr:2:48 --channel bsc --max-iter 50",
    "--code wifi:1944:5/6 --channel flash --reads 3 --max-iter 25",
    "--code dvbs2:1/4:short --max-iter 30",
]
GRID_LINKS = [LINKS[0], "--code wifi:1296:1/2 --max-iter 20", "--code array:47:4 --channel bsc --max-iter 15"]
SEED = 2027


def drawn_links() -> list[str]:
    draw = random.Random(SEED)
    links = []
    for _ in range(6):
        wifi = f"wifi:{draw.choice([648, 1296, 1944])}:{draw.choice(['1/2', '2/3', '3/4', '5/6'])}"
        nr = f"nr:{draw.choice([1, 2])}:{draw.choice([16, 24, 36, 52])}:{draw.randint(6, 40)}"
        ar4ja = f"ar4ja:{draw.choice(['1/2', '2/3', '4/5'])}:1024"
        code = draw.choice([wifi, wifi, nr, nr, ar4ja, "array:47:4", "peg:1008:504:3", "ccsds-tc:512"])
        channels = ["--modulation qam16", "--modulation qam64", "--channel rayleigh", "--channel bsc"]
        channel = draw.choice([*channels, "--channel awgn", "--channel flash --reads 7"])
        shortening = draw.choice(["", f" --shorten {draw.randint(10, 100)}"])
        links.append(f"--code {code} {channel}{shortening} --max-iter {draw.randint(5, 50)}")
    return links


def tune(dmbp: str, flags: str, out: str) -> Any:
    words = [dmbp, "tune", *flags.split(), "--decoder", "rescue", "--threads", "2", "--out", out, "--json"]
    return json.loads(subprocess.run(words, check=True, capture_output=True).stdout)


def needed_db(dmbp: str, flags: str, tuned: Any) -> float:
    target = tuned["target_wer"]
    return crossing(partial(word_error_rate, dmbp, f"{flags} --seed 9", target), target, tuned["codes"][0]["ebn0_db"])


def measure_links(dmbp: str, out: str) -> None:
    print("| link | check rule | loss by `tune`, dB | by `sim` | seconds |")
    for link in LINKS + drawn_links():
        started = time.monotonic()
        tuned = tune(dmbp, link, out)
        seconds, code = time.monotonic() - started, tuned["codes"][0]
        loss = needed_db(dmbp, f"--design {out}", tuned) - needed_db(dmbp, f"{link} {REFERENCE}", tuned)
        said = f"{code['loss_db']:.2f} [{code['loss_low_db']:.2f}, {code['loss_high_db']:.2f}]"
        rule = tuned["design"].get("check-rule", "min")
        print(f"| `{link}` | {rule} | {said} | {loss:.2f} | {seconds:.0f} |", flush=True)


def measure_grid(dmbp: str, out: str) -> None:
    """The best of the grid on some frames is found again among its ten best, on four times as many others."""
    for link in GRID_LINKS:
        tuned = tune(dmbp, f"{link} --check-rule min", out)
        ebn0_db, target = tuned["codes"][0]["ebn0_db"], tuned["target_wer"]
        scales = range(2, 16) if "bsc" in link else sorted({round(3 * 1.15**step) for step in range(17)})
        orders = ["natural", "fast"] if "nr:" in link else ["natural"]
        grid = itertools.product(scales, ["5/8", "11/16", "3/4", "13/16", "7/8", "15/16", "1"], range(5), orders)
        rescue = f"{link} --decoder rescue --rescue-after {tuned['design']['max-iter']}"
        designs = [f"{rescue} --scale {s} --factor {f} --offset {o} --layer-order {order}" for s, f, o, order in grid]
        ranked = sorted(designs, key=lambda flags: word_error_rate(dmbp, flags, 2 * target, ebn0_db))
        best = min(ranked[:10], key=lambda flags: word_error_rate(dmbp, f"{flags} --seed 5", target / 2, ebn0_db))
        behind = needed_db(dmbp, f"--design {out}", tuned) - needed_db(dmbp, best, tuned)
        print(f"{behind:.3f} dB behind the best of {len(designs)}: {best}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        {"links": measure_links, "grid": measure_grid}[sys.argv[2]](sys.argv[1], f"{folder}/design.toml")
