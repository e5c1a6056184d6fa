"""The cocotb bench on cores with options. examples/run.sh tries it on the plain core."""

import json
import os
import re
import subprocess
from pathlib import Path

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb_tools.runner import get_runner

import dmbp
import dmbp.cocotb


@cocotb.test()
async def plays_every_code(dut):
    decoders = dmbp.Decoder.load_all(os.environ["DESIGN"])
    Clock(dut.clk_i, 10, unit="ns").start()
    options = json.loads(os.environ["OPTIONS"])
    has_fillers = options.pop("frame_fillers", False)
    bench = dmbp.cocotb.Bench(dut, decoders, stall=0.4, **options)
    await bench.reset()
    assert dut.rst_i.value == 0, "a rising edge must see the reset low before the first beat"
    for code, decoder in enumerate(decoders):
        for number, stimulus in enumerate(decoder.stimuli(2)[:8]):
            bench.send(stimulus, code=code, soft=number % 2 == 0, fillers=number * has_fillers)
    await bench.finish()


def run(built, design, options, fault=None):
    """Returns the bench's log."""
    flags = [f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}") for key, value in options.items()]
    subprocess.run([built / "dmbp", "rtl", "--design", design, "--out", "rtl", *flags], check=True)
    if fault:
        path, right, wrong = Path("rtl", fault[0]), *fault[1:]
        assert right in path.read_text()
        path.write_text(path.read_text().replace(right, wrong))
    runner = get_runner("icarus")
    sources = [Path("rtl", name) for name in Path("rtl/files.f").read_text().split()]
    runner.build(sources=sources, hdl_toplevel="dmbp_decoder", timescale=("1ns", "1ps"))
    environment = {"DESIGN": str(Path(design).resolve()), "OPTIONS": json.dumps(options)}
    try:
        runner.test(Path(__file__).stem, "dmbp_decoder", extra_env=environment, log_file=Path("log").resolve())
    except SystemExit:
        pass
    return Path("log").read_text()


def test_cores_with_options_pass(root, built):
    assert "PASS=1" in run(built, root / "testvectors/three-codes", {"beat": 2})


def test_one_bit_inputs_pass(root, built):
    assert "PASS=1" in run(built, root / "testvectors/rescue-hard", {})


def test_narrowed_streams_pass(built):
    dmbp.Decoder("nr:2:2:4", decoder="min-sum", max_iter=3).save("design.toml")
    assert "PASS=1" in run(built, "design.toml", {"sent_only": True, "information_only": True})


def test_frames_with_fillers_pass(built):
    dmbp.Decoder("nr:2:2:4", decoder="min-sum", max_iter=3).save("design.toml")
    assert "PASS=1" in run(built, "design.toml", {"frame_fillers": True})


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        (".success_i(success)", ".success_i(1'b1)", "success: expected 0, got 1"),
        (".start_i (finish)", ".start_i (1'b0)", "the decoder hangs"),
        (".s_i     (s_stored)", ".s_i     (s_stored ^ 1'b1)", "the sum of bit 0: expected"),
        (".s_i     (s_stored)", ".s_i     ('x)", "m_axis_tdata is"),
    ],
)
def test_a_fault_is_named(root, built, right, wrong, words):
    log = run(built, root / "testvectors/example", {}, ("dmbp_decoder.sv", right, wrong))
    assert "FAIL=1" in log and words in log


def test_the_fields_of_tuser_are_those_of_the_rtl() -> None:
    package = (Path(__file__).parents[2] / "rtl_model/generated/dmbp_pkg.sv").read_text()
    fields = re.findall(r"integer USER_(\w+) = (\d+);\n.* USER_\1_BITS = (\d+);", package)
    places = {name.lower(): (int(low), int(bits)) for name, low, bits in fields}
    assert places == dmbp.cocotb._REQUEST | dmbp.cocotb._STATUS
