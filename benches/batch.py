"""Times the decoding of frames that exist already, from NumPy and from a raw file, beside the scalar core.

Usage: python batch.py PATH_OF_THE_DMBP_COMMAND
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import dmbp

CODE = "array:47:4"
EBN0_DB = 5.0
FRAMES = 65_536
SCALAR_FRAMES = 2_048
REPEATS = 5
LARGE_FILE_BYTES = 10**9

Row = tuple[str, int, Callable[[], object]]


def decode_command(program: str, decoder: str, file: Path, *flags: str) -> list[str]:
    return [program, "decode", str(file), "--code", CODE, "--decoder", decoder, *flags]


def compare(title: str, rows: list[Row]) -> None:
    """Prints each row's median rate, and its ratio to the first row's. Rows take turns, so a slow spell hits all."""
    rates: list[list[float]] = [[] for _ in rows]
    for _ in range(REPEATS):
        for (_, frames, run), own in zip(rows, rates, strict=True):
            started = time.perf_counter()
            run()
            own.append(frames / (time.perf_counter() - started))
    medians = [statistics.median(own) for own in rates]
    print(f"\n{title}")
    for (name, _, _), median in zip(rows, medians, strict=True):
        print(f"  {name:<48} {median / 1000:>10.3f} {median / medians[0]:>8.2f}x")


def time_decoder(program: str, name: str, folder: Path) -> None:
    decoder = dmbp.Decoder(CODE, decoder=name)
    frames = decoder.frames(EBN0_DB, FRAMES)
    words = frames.inputs.astype(np.int8)
    reals = frames.llr.astype(np.float32)
    words[:SCALAR_FRAMES].tofile(folder / "few.i8")
    words.tofile(folder / "many.i8")
    reals.tofile(folder / "many.f32")

    def command(file: str, *flags: str) -> Callable[[], object]:
        line = decode_command(program, name, folder / file, "--threads", "1", *flags)
        return lambda: subprocess.run(line, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    rows: list[Row] = [
        ("decode, the scalar core", SCALAR_FRAMES, command("few.i8", "--isa", "scalar")),
        ("decode, a raw file of i8", FRAMES, command("many.i8")),
        ("decode, a raw file of f32", FRAMES, command("many.f32")),
        ("NumPy, int16", FRAMES, lambda: decoder.decode(frames.inputs, threads=1)),
        ("NumPy, int8", FRAMES, lambda: decoder.decode(words, threads=1)),
        ("NumPy, float32", FRAMES, lambda: decoder.decode(reals, threads=1)),
    ]
    compare(f"Given frames, {name} on {CODE}, AWGN {EBN0_DB:g} dB, one thread: 1000 frames a second", rows)


def peak_megabytes(command: list[str]) -> float:
    """The most memory that a command holds. A child's resource usage would count this process's memory too."""
    peak_kilobytes = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        while child.poll() is None:
            found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())
            if found:
                peak_kilobytes = int(found[1])
            time.sleep(0.01)
    if child.returncode != 0:
        sys.exit(f"{' '.join(command)} failed")
    return peak_kilobytes * 1024 / 1e6


def measure_memory(program: str, folder: Path) -> None:
    part = (folder / "many.i8").read_bytes()
    large = folder / "large.i8"
    with large.open("wb") as file:
        while file.tell() < LARGE_FILE_BYTES:
            file.write(part)
    peak = peak_megabytes(decode_command(program, "rescue", large))
    print(f"\ndecode on a file of {large.stat().st_size / 1e9:.2f} GB, all cores: {peak:.0f} MB of memory")


def main() -> None:
    program = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        for name in ["dmbp", "rescue"]:
            time_decoder(program, name, Path(folder))
        measure_memory(program, Path(folder))


if __name__ == "__main__":
    main()
