"""A cocotb bench that checks a decoder against the live model, under Icarus.

Usage: python cocotb_bench.py RTL_FOLDER DESIGN BUILD_FOLDER

DESIGN is a design file or a vector set's folder. `dmbp rtl --design DESIGN --out RTL_FOLDER` writes our decoder for it.
"""

import os
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

import dmbp
import dmbp.cocotb


@cocotb.test()
async def matches_the_model(dut: Any) -> None:
    decoder = dmbp.Decoder.load(os.environ["DMBP_DESIGN"])
    Clock(dut.clk_i, 10, unit="ns").start()
    bench = dmbp.cocotb.Bench(dut, decoder, stall=0.3)
    await bench.reset()
    for stimulus in decoder.stimuli():
        bench.send(stimulus)
    # Any LLRs will do, such as those of your own receiver model.
    for llr in decoder.frames(ebn0=4.0, count=4).llr:
        bench.send(llr, soft=False)
    await bench.finish()


def main() -> int:
    rtl, design, build = (Path(argument).resolve() for argument in sys.argv[1:4])
    sources = [rtl / name for name in (rtl / "files.f").read_text().split()]
    runner = get_runner("icarus")
    runner.build(sources=sources, hdl_toplevel="dmbp_decoder", build_dir=build, timescale=("1ns", "1ps"), always=True)
    environment = {"DMBP_DESIGN": str(design), "COCOTB_LOG_LEVEL": "WARNING"}
    results = runner.test(test_module=Path(__file__).stem, hdl_toplevel="dmbp_decoder", extra_env=environment, seed=1)
    tests, failures = get_results(results)
    passed = tests > 0 and failures == 0
    print("cocotb_bench: PASS" if passed else "cocotb_bench: FAIL")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
