"""Python, Rust, C and the command on the same frames."""

import filecmp
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import dmbp


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"decoder": "rescue", "rescue_after": 4, "max_iter": 12, "shorten": 9},
        {"decoder": "min-sum", "dialect": "twos-complement,zero-is-0", "sum_bits": 10},
    ],
)
def test_all_four_decode_alike(settings, root, built, command):
    decoder = dmbp.Decoder("array:11:3", **settings)
    decoder.save("design.toml")
    inputs = decoder.frames(3.5, 300).inputs
    result = decoder.decode(inputs)
    assert 0 < result.success.sum() < 300
    python = np.column_stack([result.success, result.iterations, result.sums]).tolist()

    sources = [root / "tests/python/decode_frames.c", built / "libdmbp.a"]
    subprocess.run(["cc", "-I", root / "bindings", *sources, "-lm", "-lpthread", "-ldl", "-o", "from_c"], check=True)
    for program in ["./from_c", built / "examples/decode_frames"]:
        text = " ".join(map(str, inputs.ravel()))
        done = subprocess.run([program, "design.toml"], input=text, capture_output=True, text=True, check=True)
        assert [list(map(int, line.split())) for line in done.stdout.splitlines()] == python

    np.save("inputs.npy", inputs)
    frames = command("decode --design design.toml inputs.npy --sums --all-bits")
    assert [[frame["success"], frame["iterations"], *frame["sums"]] for frame in frames] == python
    assert [list(map(int, frame["bits"])) for frame in frames] == result.bits.tolist()


@pytest.mark.parametrize("name", ["rescue", "sum-product", "algorithm-e+dmbp"])
def test_real_llrs_decode_as_in_the_command(name, command):
    decoder = dmbp.Decoder("array:7:3", decoder=name)
    llr = decoder.frames(2.0, 100).llr
    np.save("llr.npy", llr)
    result, frames = decoder.decode(llr), command(f"decode --code array:7:3 --decoder {name} llr.npy")
    assert [list(map(int, frame["bits"])) for frame in frames] == result.bits.tolist()
    assert [frame["iterations"] for frame in frames] == result.iterations.tolist()


def test_layers_are_the_commands(command):
    decoder = dmbp.Decoder("array:5:3", decoder="min-sum", dialect="twos-complement", llr_scale=9)
    llr = decoder.frames(1.0, 1).llr[0]
    np.save("llr.npy", llr)
    decoder.save("design.toml")
    ours = [[each.q.ravel().tolist(), each.r.ravel().tolist(), each.s.tolist()] for each in decoder.layers(llr)]
    theirs = command("decode --design design.toml llr.npy --layers")[0]["layers"]
    assert ours == [[each["q"], each["r"], each["s"]] for each in theirs]


def test_a_simulation_is_the_commands_and_its_frames_are_its_own(command):
    decoder = dmbp.Decoder("array:11:3", decoder="rescue", modulation="qam16")
    rates = decoder.simulate([6, 7], max_frames=1e3, seed=3)
    flags = "--code array:11:3 --decoder rescue --modulation qam16 --ebn0 6,7 --max-frames 1000 --seed 3"
    assert [json.loads(rate.json) for rate in rates] == command(f"sim {flags}")
    frames = decoder.frames(6, 1000, seed=3)
    result = decoder.decode(frames.inputs)
    assert np.sum(~result.success | (result.bits != frames.sent).any(axis=-1)) == rates[0].frame_errors > 0


def test_a_floor_is_the_commands(command):
    (ours,) = dmbp.Decoder("array:7:3").floor(8, effort=1, max_frames=20_000)
    (theirs,) = command("floor --code array:7:3 --ebn0 8 --effort 1 --max-frames 20000")
    assert (ours.wer, ours.trusted, ours.codeword_bound) == (theirs["wer"], False, theirs["codeword_bound"])
    assert ours.doubt == theirs["doubt"] == "too-few-rounds"


def test_vectors_and_rtl_are_the_commands(command):
    decoder = dmbp.Decoder("array:5:3", decoder="rescue")
    count = decoder.write_vectors("our_set", 20, seed=2, layers=True)
    decoder.write_rtl("our_rtl", in_flight=2, sent_only=False)
    design = "--code array:5:3 --decoder rescue"
    assert command(f"vectors {design} --frames 20 --seed 2 --layers --out set")[0]["frames"] == count
    command(f"rtl {design} --in-flight 2 --out rtl")
    for folder in ["set", "rtl"]:
        names = os.listdir(folder)
        assert filecmp.cmpfiles(folder, f"our_{folder}", names, shallow=False)[0] == names

    assert decoder.write_vectors("given", llr=decoder.frames(3, 5).llr) == 5
    assert dmbp.check_vectors("given") == []
    Path("given/bits.hex").write_text("1f\n" * 25)
    assert dmbp.check_vectors("given")[0].startswith("frame 0, bit ")


def test_the_link_sends_what_the_command_does(built):
    link = {"fillers": 30, "rate_match": 60, "rv": [0, 2], "modulation": "qpsk"}
    decoder = dmbp.Decoder("nr:2:7", **link)
    data = np.random.default_rng(1).integers(0, 2, (3, 40))
    flags = "encode --code nr:2:7 --fillers 30 --rate-match 60 --rv 0,2 --modulation qpsk".split()
    text = "\n".join("".join(map(str, block)) for block in data)
    printed = subprocess.run([built / "dmbp", *flags], input=text, capture_output=True, text=True).stdout
    sent = decoder.send(data)
    assert "".join(map(str, sent.ravel())) == "".join(printed.split())
    assert np.array_equal(decoder.decode(decoder.receive(4.0 - 8.0 * sent)).bits[:, decoder.data_positions], data)


def test_the_package_installs_the_command():
    launcher = Path(sys.executable).with_name("dmbp")
    for line, status in [
        ("vectors --code array:3:2 --out set", 0),
        ("cosim set --simulator icarus", 0),
        ("check .", 2),
    ]:
        assert subprocess.run([launcher, *line.split()]).returncode == status
    subprocess.run([launcher, *"slurm --code array:3:2 --ebn0 3 --shards 2 --out job --dry-run".split()], check=True)
    assert str(launcher) in Path("job/array.sh").read_text()
    assert subprocess.check_output([sys.executable, "-m", "dmbp", "-V"], text=True) == f"dmbp {dmbp.__version__}\n"
