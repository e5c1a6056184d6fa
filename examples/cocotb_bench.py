"""A cocotb bench that plays a vector set through the decoder under Icarus.

Usage: python cocotb_bench.py RTL_FOLDER VECTOR_SET BUILD_FOLDER
"""

import itertools
import os
import re
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, with_timeout
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

SOFT = 1 << 17


def read_words(path: Path, count: int) -> list[int]:
    words = [int(line, 16) for line in path.read_text().split()]
    if len(words) != count:
        raise ValueError(f"{path} has {len(words)} words, not {count}")
    return words


@cocotb.test()
async def matches_the_vector_set(dut: Any) -> None:
    folder = Path(os.environ["DMBP_VECTORS"])
    size = {name: int(value) for name, value in re.findall(r"(\w+) = (\d+);", (folder / "sizes.svh").read_text())}
    frames, columns = size["FRAMES"], size["COLUMNS"]
    llr, sums = (read_words(folder / name, frames * columns) for name in ("llr.hex", "sums.hex"))
    control, status = (read_words(folder / name, frames) for name in ("control.hex", "status.hex"))

    def beats(words: list[int], frame: int, bits: int) -> bytes:
        return b"".join(word.to_bytes(bits // 8, "little") for word in words[frame * columns : (frame + 1) * columns])

    dut.rst_i.value = 1
    dut.s_axis_tvalid.value = 0
    Clock(dut.clk_i, 10, unit="ns").start()
    await ClockCycles(dut.clk_i, 3)
    dut.rst_i.value = 0
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk_i)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk_i)
    sink.set_pause_generator(itertools.cycle([False, False, True]))

    for frame in range(frames):
        data = beats(llr, frame, size["IN_BITS"])
        await source.send(AxiStreamFrame(data, tid=frame % 256, tuser=SOFT | control[frame]))
    for frame in range(frames):
        cycles = 1000 + 40 * size["CIRCULANTS"] * (status[frame] & 0xFFFF)
        received = await with_timeout(sink.recv(), 10 * cycles, "ns")
        assert (received.tid, received.tuser) == (frame % 256, status[frame]), f"frame {frame}: the status differs"
        assert bytes(received.tdata) == beats(sums, frame, size["OUT_BITS"]), f"frame {frame}: the sums differ"


def main() -> int:
    rtl, vectors, build = (Path(argument).resolve() for argument in sys.argv[1:4])
    sources = [rtl / name for name in (rtl / "files.f").read_text().split()]
    runner = get_runner("icarus")
    runner.build(sources=sources, hdl_toplevel="dmbp_decoder", build_dir=build, timescale=("1ns", "1ps"), always=True)
    environment = {"DMBP_VECTORS": str(vectors), "COCOTB_LOG_LEVEL": "WARNING"}
    results = runner.test(test_module=Path(__file__).stem, hdl_toplevel="dmbp_decoder", extra_env=environment, seed=1)
    tests, failures = get_results(results)
    passed = tests > 0 and failures == 0
    print("cocotb_bench: PASS" if passed else "cocotb_bench: FAIL")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
