"""Repeats the four comparisons of arXiv:1001.1730, with the fixed-point core and a tuned min-sum added.

Every curve is a checkpoint in the output folder, so a second run with more time goes on where the first stopped.
"""

import argparse
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

STAND_IN = "peg:1057:244:3"
MIN_ERRORS = 100
# A curve ends after its first point below this.
LOWEST_RATE = 1e-6


@dataclass(frozen=True)
class Curve:
    label: str
    flags: tuple[str, ...]
    # Its share of the time. Slow decoders with low floors need the most.
    weight: float = 1.0
    # Whether `floor` continues it on the BSC.
    floor: bool = False

    @property
    def name(self) -> str:
        return "".join(c if c.isalnum() else "-" for c in self.label.lower())


@dataclass(frozen=True)
class Comparison:
    name: str
    title: str
    code: str
    channel: str
    ebn0: tuple[float, ...]
    z: str
    # The paper's iteration limits, the second for DC in particular.
    long_limits: tuple[int, int]
    factor: str

    def curves(self, long: bool) -> list[Curve]:
        limit, dc_limit = self.long_limits if long else (50, 50)
        first, short = ("algorithm-e+sum-product", "E-BP") if self.channel == "bsc" else ("sum-product", "BP")

        def curve(label: str, decoder: str, *more: str, weight: float = 1.0, floor: bool = False) -> Curve:
            iterations = dc_limit if decoder.endswith("dc") else limit
            return Curve(
                label, ("--decoder", decoder, "--max-iter", str(iterations), *more), weight, floor and not long
            )

        layered = ("--schedule", "layered", "--factor", self.factor)
        curves = [
            curve(short, first, weight=3),
            curve("DMBP", "dmbp-float", "--z", self.z, weight=3, floor=True),
            curve("DC", "dc"),
            curve(f"{short}-DC", f"{first}+dc"),
            curve("fixed-point DMBP, default design", "dmbp", floor=True),
        ]
        if not long:
            curves.append(curve(f"{short}-DMBP", f"{first}+dmbp-float", "--z", self.z, weight=2))
            curves.append(
                curve(f"layered min-sum, factor {self.factor}", "min-sum-float", *layered, weight=2, floor=True)
            )
        if not long and self.channel == "bsc":
            curves += [curve("E-BP-LP", f"{first}+lp", weight=2), curve("E-BP-MILP(10)", f"{first}+milp", weight=2)]
        return curves


def comparisons(mackay: str | None) -> list[Comparison]:
    code, title = (mackay, "MacKay's 1057 code") if mackay else (STAND_IN, f"{STAND_IN}, a stand-in for MacKay's code")
    array = "array:47:4"
    return [
        Comparison(
            "1057-bsc", f"{title}, BSC", code, "bsc", (5.4, 6.0, 6.6, 7.0, 7.31, 7.8), "0.35", (300, 300), "0.75"
        ),
        Comparison("1057-awgn", f"{title}, AWGN", code, "awgn", (3, 3.5, 4, 4.4, 4.8, 5.2), "0.35", (200, 200), "0.75"),
        Comparison(
            "array-bsc", "Array code, BSC", array, "bsc", (6.1, 6.5, 6.9, 7.2, 7.5), "0.405", (300, 300), "0.75"
        ),
        Comparison(
            "array-awgn", "Array code, AWGN", array, "awgn", (4.3, 4.7, 5, 5.25, 5.5), "0.445", (200, 500), "0.75"
        ),
    ]


class Runner:
    def __init__(self, dmbp: str, folder: Path) -> None:
        self.dmbp, self.folder = dmbp, folder

    def run(self, *arguments: str) -> str:
        finished = subprocess.run([self.dmbp, *arguments], stdout=subprocess.PIPE, text=True)
        if finished.returncode != 0:
            sys.exit(finished.returncode)
        return finished.stdout

    def simulate(self, design: list[str], ebn0: tuple[float, ...], path: Path, seconds: float) -> None:
        """Gives each point most of the time that is left, and ends the curve at a point that has few errors."""
        deadline = time.monotonic() + seconds
        for db in ebn0:
            limit = max(0.6 * (deadline - time.monotonic()), 0.05)
            flags = ["--ebn0", str(db), "--min-errors", str(MIN_ERRORS), "--time-limit", str(limit)]
            point = json.loads(self.run("sim", *design, *flags, "--checkpoint", str(path), "--json"))
            if point["frame_errors"] < 10 or point["wer"] < LOWEST_RATE:
                break

    def census(self, design: list[str], path: Path, seconds: float) -> None:
        """Sizes the census by a guess of 300,000 frames a second, over about five weights that use all their frames."""
        frames = str(int(seconds * 60_000) + 1000)
        if not path.exists():
            self.run("floor", *design, "--max-patterns", frames, "--max-frames", frames, "--out", str(path))

    def figure(self, comparison: Comparison, long: bool, seconds: float) -> None:
        name = f"{comparison.name}-{comparison.long_limits[0] if long else 50}"
        curves, files = comparison.curves(long), list[str]()
        with_floor = [curve for curve in curves if curve.floor and comparison.channel == "bsc"]
        unit = seconds / (sum(curve.weight for curve in curves) + len(with_floor))
        for curve in curves:
            print(f"{name}: {curve.label}", file=sys.stderr)
            design = ["--code", comparison.code, "--channel", comparison.channel, *curve.flags]
            path = self.folder / name / f"{curve.name}.jsonl"
            self.simulate(design, comparison.ebn0, path, unit * curve.weight)
            files += [str(path), "--label", curve.label]
            if curve in with_floor:
                self.census(design, path.with_suffix(".floor.jsonl"), unit)
                files += [str(path.with_suffix(".floor.jsonl")), "--label", curve.label]
        limit, dc_limit = comparison.long_limits if long else (50, 50)
        title = f"{comparison.title}, {limit} iterations" + (f" ({dc_limit} for DC)" if dc_limit != limit else "")
        self.run("plot", *files, "--title", title, "--out", str(self.folder / f"{name}.svg"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dmbp", default="dmbp", help="the command to run")
    parser.add_argument("--mackay", help="MacKay's 1057.244.3.457 as an alist")
    parser.add_argument("--minutes", type=float, default=10, help="the time budget")
    parser.add_argument("--only", default="", help="keep the comparisons whose names hold this, such as 1057-bsc")
    parser.add_argument("--out", type=Path, default=Path("build/paper"))
    arguments = parser.parse_args()
    runner = Runner(arguments.dmbp, arguments.out if arguments.mackay else arguments.out / "stand-in")
    chosen = [comparison for comparison in comparisons(arguments.mackay) if arguments.only in comparison.name]
    figures = [(comparison, long) for comparison in chosen for long in (False, True)]
    deadline = time.monotonic() + 60 * arguments.minutes
    for done, (comparison, long) in enumerate(figures):
        shares = [1 if later else 3 for _, later in figures[done:]]
        runner.figure(comparison, long, max(deadline - time.monotonic(), 1) * shares[0] / sum(shares))
    print(f"The plots are in {runner.folder}")


if __name__ == "__main__":
    main()
