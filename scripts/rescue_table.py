"""Measures the table of docs/rescue.md: the waterfall and the floor of each decoder, and of min-sum at its best.

Usage: rescue_table.py DMBP MACKAY_1057 10GBASE_T [FLAGS]    the two codes' files, and flags such as --threads 1
"""

import json
import subprocess
import sys
from typing import Any

# A code, the Eb/N0 and the frames of its waterfall, the Eb/N0 of its floor, and a rescue that was tuned for that floor.
Row = tuple[str, float, int, float, str]
SHARES_OF_THE_SCALE = [0.75, 0.55, 0.4, 0.3, 0.2]
SCREENING_FRAMES = 300_000
FLOOR_FRAMES = 5_000_000


def rows(mackay: str, ethernet: str) -> list[Row]:
    return [
        (ethernet, 3.8, 200_000, 5.5, "--escape bias --factor 1/2"),
        ("wifi:1944:5/6", 3.65, 120_000, 5.5, "--decoder rescue --scale 8 --offset 1 --z 7/16 --rescue-after 20"),
        ("array:47:4", 4.7, 200_000, 7, ""),
        (mackay, 3.5, 120_000, 5.5, ""),
        ("wifi:648:1/2", 2.2, 200_000, 4, ""),
        ("nr:2:16", 1.85, 200_000, 4, ""),
    ]


def run(command: str, code: str, flags: str) -> Any:
    words = [sys.argv[1], *command.split(), "--code", code, *flags.split(), "--json"]
    return json.loads(subprocess.run([*words, *sys.argv[4:]], check=True, capture_output=True).stdout)


def best_min_sum(code: str, usual: str, design: Any, floor_db: float) -> str:
    """The scale with the lowest floor, with rescue's correction or with an offset of one step."""
    corrections = {f"--factor {design['factor']} --offset {design['offset']}", "--factor 1 --offset 1.0"}
    scales = {max(round(share * design["scale"]), 1) for share in SHARES_OF_THE_SCALE}
    rivals = [f"{usual} {correction} --scale {scale}" for correction in sorted(corrections) for scale in sorted(scales)]
    screening = f"--ebn0 {floor_db} --max-frames {SCREENING_FRAMES} --effort 100"
    return min(rivals, key=lambda flags: float(run("floor", code, f"{flags} {screening}")["wer"]))


def main() -> None:
    for code, waterfall_db, frames, floor_db, tuned in rows(sys.argv[2], sys.argv[3]):
        design = run("sim", code, "--decoder rescue --ebn0 9 --max-frames 1")["design"]
        widths = "--decoder min-sum " + " ".join(
            f"--{key} {design[key]}" for key in ("llr-bits", "msg-bits", "sum-bits")
        )
        first_phase = " ".join(f"--{key} {design[key]}" for key in ("factor", "offset", "scale"))
        best = best_min_sum(code, widths, design, floor_db)
        decoders = [f"{widths} {first_phase}", best, "--decoder rescue", "--escape bias", tuned, "--decoder dmbp"]
        for flags in filter(None, decoders):
            errors = run("sim", code, f"{flags} --ebn0 {waterfall_db} --max-frames {frames} --min-errors {frames}")
            floor = run("floor", code, f"{flags} --ebn0 {floor_db} --max-frames {FLOOR_FRAMES}")
            figure = f"{floor['wer']:.1e}" if floor["trusted"] else f"rough {floor['wer']:.0e}"
            print(
                f"| {code} | {flags} | {errors['frame_errors']} | {figure} | {floor['codeword_bound']:.1e} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
