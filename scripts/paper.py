"""Repeats the four comparisons of arXiv:1001.1730, with the fixed-point core and a tuned min-sum added.

All curves are deepened together, in rounds that each allow more frames for a point, until the time is spent. Every
curve is a checkpoint in the output folder, so a second run goes on where the first stopped.
"""

import argparse
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

STAND_IN = "peg:1057:244:3"
DESIGNS = Path(__file__).parent.parent / "designs"
ROUNDS = (3_000, 30_000, 300_000, 1_000_000, 2_000_000, 4_000_000, 8_000_000, 16_000_000, 40_000_000, 100_000_000)
# A curve ends at its first point below this rate, or with fewer errors than this.
LOWEST_RATE = 1e-6
FEWEST_ERRORS = 4


@dataclass(frozen=True)
class Curve:
    label: str
    flags: tuple[str, ...]
    limit: int
    min_errors: int = 50
    # A curve whose failing frames are all that this one needs to decode.
    retries: "Curve | None" = None
    floor: bool = False

    @property
    def name(self) -> str:
        return "".join(c if c.isalnum() else "-" for c in f"{self.label.lower()} {self.limit}")


@dataclass(frozen=True)
class Comparison:
    name: str
    channel: str
    ebn0: tuple[float, ...]
    # Importance sampling holds only past the waterfall.
    floor_ebn0: tuple[float, ...]
    z: str
    # The paper's longer iteration limit, and that for DC.
    limits: tuple[int, int]
    # The best of 10/16 to 14/16 near a word error rate of 1e-4.
    factor: str

    def figures(self) -> dict[str, list[Curve]]:
        bsc, (limit, dc_limit) = self.channel == "bsc", self.limits
        first, name = ("algorithm-e+sum-product", "E-BP") if bsc else ("sum-product", "BP")
        z = ("--z", self.z)
        # MILP takes about half a second for each of the array code's failures.
        bp = Curve(name, ("--decoder", first), 50, 150 if self.name == "array-bsc" else 400, floor=True)
        long_bp = Curve(name, bp.flags, limit, 400, retries=None if bsc else bp)
        dmbp = Curve("DMBP", ("--decoder", "dmbp-float", *z), 50, 100, floor=True)
        min_sum = ("--decoder", "min-sum-float", "--schedule", "layered", "--factor", self.factor)

        def chain(label: str, stage: str, base: Curve, iterations: int, *flags: str) -> Curve:
            return Curve(f"{name}-{label}", ("--decoder", f"{first}+{stage}", *flags), iterations, retries=base)

        short = [
            bp,
            dmbp,
            Curve("DC", ("--decoder", "dc"), 50),
            chain("DMBP", "dmbp-float", bp, 50, *z),
            chain("DC", "dc", bp, 50),
            Curve(
                f"fixed-point DMBP, {self.name}.toml", ("--design", str(DESIGNS / f"{self.name}.toml")), 50, floor=True
            ),
            Curve(f"layered min-sum, factor {self.factor}", min_sum, 50, floor=True),
        ]
        if bsc:
            short += [chain("LP", "lp", bp, 50), chain("MILP(10)", "milp", bp, 50)]
        base = long_bp if bsc else bp
        long = [
            long_bp,
            Curve("DMBP", dmbp.flags, limit, retries=dmbp),
            Curve("DC", ("--decoder", "dc"), dc_limit),
            chain("DMBP", "dmbp-float", base, limit, *z),
            chain("DC", "dc", base, dc_limit),
        ]
        return {"50 iterations": short, f"{limit} iterations" + (f" ({dc_limit} for DC)" * (dc_limit != limit)): long}


COMPARISONS = (
    Comparison(
        "mackay-bsc",
        "bsc",
        (5.4, 6, 6.6, 6.95, 7.31, 7.65, 8, 8.7, 9.4, 10),
        (7.5, 8.25, 9),
        "0.35",
        (300, 300),
        "7/8",
    ),
    Comparison(
        "mackay-awgn",
        "awgn",
        (3, 3.5, 4, 4.25, 4.5, 4.75, 5, 5.25, 5.75, 6.25, 6.75, 7.25),
        (5, 6),
        "0.35",
        (200, 200),
        "7/8",
    ),
    Comparison(
        "array-bsc", "bsc", (6.4, 6.7, 7, 7.25, 7.5, 7.75, 8, 9, 10, 10.5, 11), (9, 10), "0.405", (300, 300), "3/4"
    ),
    Comparison("array-awgn", "awgn", (4.4, 4.7, 5, 5.2, 5.4, 5.6, 5.8, 6.2, 6.6, 7), (), "0.445", (200, 500), "3/4"),
)


def read_points(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


@dataclass(frozen=True)
class Experiment:
    dmbp: str
    comparison: Comparison
    code: str
    title: str
    out: Path

    def path(self, curve: Curve, suffix: str = "jsonl") -> Path:
        return self.out / self.comparison.name / f"{curve.name}.{suffix}"

    def curves(self) -> list[Curve]:
        return [curve for curves in self.comparison.figures().values() for curve in curves]

    def run(self, *arguments: object, seconds: float | None = None) -> str:
        finished = subprocess.run([self.dmbp, *map(str, arguments)], stdout=subprocess.PIPE, text=True, timeout=seconds)
        if finished.returncode != 0:
            sys.exit(finished.returncode)
        return finished.stdout

    def measure(self, command: str, curve: Curve, *arguments: object, seconds: float | None = None) -> str:
        design = ("--code", self.code, "--channel", self.comparison.channel, "--max-iter", curve.limit, *curve.flags)
        return self.run(command, *design, *arguments, "--json", seconds=seconds)

    def deepen(self, curve: Curve, frames: int, deadline: float) -> None:
        if any(point["max_frames"] > frames for point in read_points(self.path(curve))):
            return
        for ebn0 in self.comparison.ebn0:
            if (left := deadline - time.monotonic()) <= 0:
                return
            limits = ("--min-errors", curve.min_errors, "--max-frames", frames, "--time-limit", left)
            point = json.loads(self.measure("sim", curve, "--ebn0", ebn0, *limits, "--checkpoint", self.path(curve)))
            if point["frame_errors"] < FEWEST_ERRORS or point["wer"] < LOWEST_RATE:
                return

    def finish(self, curve: Curve, seconds: float) -> None:
        """Makes a curve from its base's failures, or continues it by `floor`. What takes too long is left out."""
        floor, ebn0 = self.path(curve, "floor.jsonl"), self.comparison.floor_ebn0
        try:
            if curve.retries and read_points(self.path(curve.retries)):
                self.measure("retry", curve, self.path(curve.retries), "--out", self.path(curve), seconds=seconds)
            elif curve.floor and ebn0 and len(read_points(floor)) != len(ebn0):
                flags = ("--method", "importance-sampling", "--ebn0", ",".join(map(str, ebn0)), "--out", floor)
                self.measure("floor", curve, *flags, seconds=seconds)
        except subprocess.TimeoutExpired:
            print(f"{self.comparison.name}: no time to finish {curve.label}, {curve.limit} iterations", file=sys.stderr)

    def ml_bound(self, curve: Curve) -> Path:
        """The frames in which `curve` found a likelier codeword than the one that was sent, as a curve for `plot`."""
        points = [point for point in read_points(self.path(curve)) if point["undetected_more_likely"]]
        rows = [f"{point['ebn0_db']},{point['frames']},{point['undetected_more_likely']},ML\n" for point in points]
        path = self.path(curve, "ml.csv")
        if rows:
            path.write_text("ebn0_db,frames,frame_errors,design\n" + "".join(rows))
        return path

    def plot(self) -> None:
        for limits, curves in self.comparison.figures().items():
            files = [(self.path(curve, kind), curve.label) for curve in curves for kind in ("jsonl", "floor.jsonl")]
            files += [(self.ml_bound(curve), "lower bound on ML") for curve in curves if "MILP" in curve.label]
            arguments = [part for path, label in files if path.exists() for part in (path, "--label", label)]
            title = f"{self.title}, {self.comparison.channel.upper()}, {limits}"
            if arguments:
                svg = self.out / f"{self.comparison.name}-{limits.split()[0]}.svg"
                self.run("plot", *arguments, "--title", title, "--out", svg)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dmbp", default="dmbp", help="the command to run")
    parser.add_argument("--mackay", help="MacKay's 1057.244.3.457 as an alist")
    parser.add_argument("--minutes", type=float, default=10, help="the time budget")
    parser.add_argument("--frames", type=float, default=ROUNDS[-1], help="the most frames for a point")
    parser.add_argument("--only", default="", help="keep the comparisons whose names hold this, such as array-bsc")
    parser.add_argument("--out", type=Path, default=Path("build/paper"))
    arguments = parser.parse_args()
    stand_in = (STAND_IN, f"{STAND_IN}, a stand-in for MacKay's code", arguments.out / "stand-in")
    codes = {
        "mackay": (arguments.mackay, "MacKay's 1057 code", arguments.out) if arguments.mackay else stand_in,
        "array": ("array:47:4", "Array code", arguments.out),
    }
    chosen = [comparison for comparison in COMPARISONS if arguments.only in comparison.name]
    if not chosen:
        parser.error(f"--only matches none of {', '.join(comparison.name for comparison in COMPARISONS)}")
    experiments = [Experiment(arguments.dmbp, c, *codes[c.name.split("-")[0]]) for c in chosen]
    jobs = [(experiment, curve) for experiment in experiments for curve in experiment.curves()]
    start, budget = time.monotonic(), 60 * arguments.minutes
    for frames in sorted({min(frames, int(arguments.frames)) for frames in ROUNDS}):
        if time.monotonic() < (deadline := start + 0.7 * budget):
            print(f"up to {frames:,} frames a point", file=sys.stderr)
            for experiment, curve in jobs:
                if not curve.retries:
                    experiment.deepen(curve, frames, deadline)
    # The slow work comes last.
    for experiment, curve in sorted(jobs, key=lambda job: (job[1].floor, "LP" in job[1].label)):
        experiment.finish(curve, max(start + budget - time.monotonic(), 0.1))
    for experiment in experiments:
        experiment.plot()
    print(f"The plots are in {arguments.out}")


if __name__ == "__main__":
    main()
