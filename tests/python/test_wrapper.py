"""The wrapper under cocotbext-axi's sources and sinks, with its words laid out as the folder's C header says."""

import itertools
import os
import random
import re
import subprocess
from pathlib import Path

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

import dmbp

CODES = ["nr:2:6:5", "nr:2:5:5"]
SETTINGS = {"decoder": "rescue", "llr_bits": 5, "msg_bits": 5, "sum_bits": 7, "scale": 4, "max_iter": 4}
SETTINGS |= {"factor": 1, "offset": 1, "z": 0.375}


class Streams:
    def __init__(self, dut):
        header = Path(os.environ["HEADER"]).read_text()
        self.place = {name: int(value) for name, value in re.findall(r"#define DMBP_(\w+) (\d+)", header)}
        self.dut, self.random = dut, random.Random(1)
        Clock(dut.aclk, 10, unit="ns").start()
        self.control, self.data = (self.end(AxiStreamSource, name) for name in ["s_axis_ctrl", "s_axis_din"])
        self.status, self.result = (self.end(AxiStreamSink, name) for name in ["m_axis_status", "m_axis_dout"])

    def end(self, kind, name):
        end = kind(AxiStreamBus.from_prefix(self.dut, name), self.dut.aclk, self.dut.aresetn, reset_active_level=False)
        end.set_pause_generator(self.random.random() < 0.4 for _ in itertools.count())
        return end

    async def reset(self):
        self.dut.aresetn.value = 0
        await ClockCycles(self.dut.aclk, 2)
        self.dut.aresetn.value = 1

    def send(self, data, **fields):
        word = sum(value << self.place[f"CONTROL_{name.upper()}"] for name, value in fields.items())
        self.control.send_nowait(word.to_bytes(8, "little"))
        self.data.send_nowait(data)

    async def expect(self, data, **fields):
        word = sum(int(value) << self.place[f"STATUS_{name.upper()}"] for name, value in fields.items())
        assert bytes((await self.result.recv()).tdata) == data, "the data differ"
        assert int.from_bytes((await self.status.recv()).tdata, "little") == word, "the status differs"


def packed(bits):
    return np.packbits(np.asarray(bits, dtype=np.uint8), bitorder="little").tobytes()


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def decodes(dut):
    streams, expected = Streams(dut), []
    await streams.reset()
    for number in range(9):
        code, fillers, soft = number % 2, number * 3, number % 3 == 1
        decoder = dmbp.Decoder(CODES[code], fillers=fillers, **SETTINGS)
        inputs = decoder.frames(ebn0=3.0, count=1, seed=number).inputs[0]
        result, k = decoder.decode(inputs), decoder.code.k
        data = inputs[2 * decoder.code.circulant_size :].astype(np.int8).tobytes()
        streams.send(data[:-1] if number == 6 else data, id=200 + number, code=code, fillers=fillers, soft=soft)
        if number == 6:
            expected.append((packed([0] * k), {"id": 206, "misframed": 1}))
        else:
            output = result.sums[:k].astype(np.int8).tobytes() if soft else packed(result.bits[:k])
            expected.append((output, {"id": 200 + number, "success": result.success, "iterations": result.iterations}))
    assert {bool(fields.get("success")) for _, fields in expected} == {False, True}
    for output, fields in expected:
        await streams.expect(output, **fields)


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def encodes(dut):
    streams, expected = Streams(dut), []
    await streams.reset()
    for number in range(9):
        decoder = dmbp.Decoder(CODES[number % 2])
        data = np.random.default_rng(number).integers(2, size=decoder.code.k)
        streams.send(packed(data), id=number, code=number % 2)
        expected.append(packed(decoder.send(data)))
    for number, sent in enumerate(expected):
        await streams.expect(sent, id=number)


def run(built, kind, bits, fault=None):
    """Returns the bench's log."""
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in SETTINGS.items()]
    flags += ["--frame-fillers", "--sent-only", "--information-only"]
    line = ["rtl", "--codes", ",".join(CODES), "--lanes=5", "--wrapper=axi", f"--stream-bits={bits}", "--out=rtl"]
    subprocess.run([built / "dmbp", *line, *(flags if kind == "decoder" else ["--encoder"])], check=True)
    if fault:
        path, right, wrong = Path("rtl", fault[0]), *fault[1:]
        assert right in path.read_text()
        path.write_text(path.read_text().replace(right, wrong))
    runner, top = get_runner("icarus"), f"dmbp_{kind}_axi"
    sources = [Path("rtl", name) for name in Path("rtl/files.f").read_text().split()]
    runner.build(sources=sources, hdl_toplevel=top, timescale=("1ns", "1ps"))
    environment = {"HEADER": str(Path("rtl/dmbp_constants.h").resolve())}
    try:
        runner.test(
            Path(__file__).stem, top, testcase=kind[:-1] + "s", extra_env=environment, log_file=Path("log").resolve()
        )
    except SystemExit:
        pass
    return Path("log").read_text()


@pytest.mark.parametrize("kind", ["decoder", "encoder"])
@pytest.mark.parametrize("bits", [32, 128])
def test_the_wrapped_core_passes(built, kind, bits):
    assert "PASS=1 FAIL=0" in run(built, kind, bits)


def test_a_wrapper_that_ignores_back_pressure_fails(built):
    log = run(built, "decoder", 32, ("dmbp_packer.sv", "!valid_o || ready_i", "1'b1"))
    assert "FAIL=1" in log
