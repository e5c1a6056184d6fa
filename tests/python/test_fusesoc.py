"""The FuseSoC core of an RTL folder."""

import subprocess
import sys
from pathlib import Path

import pytest


def run(target, core="dmbp:ldpc:decoder"):
    line = [sys.executable, "-m", "fusesoc.main", "--cores-root", "rtl", "run", "--clean", "--target", target]
    return subprocess.run([*line, core], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def edit(name, right, wrong):
    source = Path("rtl", name)
    assert right in source.read_text()
    source.write_text(source.read_text().replace(right, wrong))


@pytest.mark.parametrize(
    ("flags", "core"),
    [
        ("--code array:3:2", "dmbp:ldpc:decoder"),
        ("--code nr:2:2:4 --decoder min-sum --llr-bits 3 --frame-fillers --wrapper axi --prefix rx", "rx:ldpc:decoder"),
        ("--code array:3:2 --encoder --beat 4", "dmbp:ldpc:encoder"),
    ],
)
def test_each_target_runs_with_no_warning(built, flags, core):
    subprocess.run([built / "dmbp", "rtl", *flags.split(), "--out", "rtl"], check=True)
    for target, words in [("lint", "verilator"), ("sim", "_tb: PASS"), ("synth", "Number of cells")]:
        done = run(target, core)
        assert done.returncode == 0 and words in done.stdout and "deprecated" not in done.stdout.lower(), done.stdout


def test_each_target_can_fail(built):
    subprocess.run([built / "dmbp", "rtl", "--code", "array:3:2", "--out", "rtl"], check=True)
    for target, right, wrong, words in [
        ("lint", "endmodule", "wire idle;\nendmodule", "UNUSED"),
        ("sim", "inverted + ", "inverted - ", "_tb: FAIL"),
        ("synth", "wire idle;", "missing u_missing ();", "missing"),
    ]:
        edit("dmbp_reply.sv", right, wrong)
        faulty = run(target)
        assert faulty.returncode != 0 and words in faulty.stdout, faulty.stdout
