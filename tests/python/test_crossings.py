"""Commands, decoders, dialects, links and stored designs, crossed at random. DMBP_CROSSINGS sets how many."""

import json
import os
import random
import re
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest

import dmbp

CODES = ["array:5:3", "array:7:3", "nr:2:3:6", "nr:2:2"]
FIXED = ["dmbp", "min-sum", "min-sum", "rescue"]
OTHERS = ["dmbp-float", "min-sum-float", "rescue-float", "sum-product", "algorithm-e", "min-sum+dmbp", "rescue+dc"]
DIALECT = ["twos-complement", "q-bits=8", "q-plus-r", "clamp-after", "zero-is-0", "test-input", "known-as-input"]
DIALECT += ["stop-on-the-fly", "flooding", "sticky-sums"]
VALUES = {
    "llr-bits": [1, 2, 4, 6, 9],
    "msg-bits": [3, 5, 7],
    "sum-bits": [4, 7, 10],
    "input-shift": [0, 1, 3],
    "scale": [2, 5.5, 20],
    "llr-scale": [0.7, 3],
    "z": [0.3, 0.405, 0.5],
    "z-terms": [1, 4],
    "rounding": ["floor", "half-even", "half-up"],
    "max-iter": [1, 7, 25],
    "rescue-after": [0, 3],
    "escape": ["scale", "bias", "bias"],
    "factor": [0.6, 0.875],
    "exact-factor": [True],
    "offset": [0, 1, 0.4],
    "schedule": ["layered", "flooding"],
    "layer-order": ["fast", "natural", [2, 0, 1]],
    "input-table": [[7, 2, -2, -7], [0, 5, -5], [0, 1, -2, -1], [23, 5, 0, -5, -23, 5]],
}
LINKS = [
    {"channel": "bsc"},
    {"channel": "awgn"},
    {"channel": "rayleigh"},
    {"channel": "flash", "reads": 3},
    {"channel": "flash", "thresholds": [0.3], "levels": [5, 23]},
    {"modulation": "qam16"},
    {"shorten": 1},
    {"shorten": 4},
    {"fillers": 3},
    {"rate-match": 48},
    {"rate-match": 40, "rv": [0, 2]},
    {"rate-match": [36, 20], "rv": [0, 3], "as-core": "with-fillers"},
    {"shorten": 2, "as-core": "without-fillers"},
]
HARDWARE = [{}, {}, {"in-flight": 2, "prefix": "radio"}, {"lanes": 1}, {"beat": 2}]
HARDWARE += [{"frame-fillers": True}, {"wrapper": "axi", "stream-bits": 16}, {"encoder": True}]
COMMANDS = [
    "code info",
    "sim --ebn0 3 --max-frames 64 --classes",
    "sim --esn0 1 --max-frames 64 --save-failures failures",
    "vectors --frames 2 --no-sweeps --out made",
    "vectors --frames 2 --no-directed --layers --sign-magnitude --out made",
    "rtl --out rtl",
    "block message --out block",
    "block check --out block",
    "floor --ebn0 7 --effort 1 --max-frames 300 --method importance-sampling",
    "floor --ebn0 7 --effort 1 --max-frames 300 --method census --max-weight 2",
    "floor --sets --effort 1",
    "floor --codewords --effort 1",
    "slurm --ebn0 3 --shards 2 --dry-run --out job",
    "explore --target-wer 0.2 --max-loss 1 --no-floor --time-limit 0.1 --out widths",
]


def draw_settings(draw):
    settings = {key: draw.choice(values) for key, values in VALUES.items() if draw.random() < 0.1}
    if draw.random() < 0.7:
        settings["decoder"] = draw.choice(FIXED if draw.random() < 0.75 else OTHERS)
    if draw.random() < (0.7 if settings.get("decoder") == "min-sum" else 0.03):
        settings["dialect"] = ",".join(draw.sample(DIALECT, 3))
    if draw.random() < (0.3 if settings.get("decoder", "min-sum") in ("min-sum", "rescue") else 0.03):
        settings["check-rule"] = draw.choice(["phi", "phi", "phi", "min"])
    if draw.random() < 0.1:
        settings["no-early-stop"] = True
    for link in draw.sample(LINKS, draw.choice([0, 0, 1, 1, 2])):
        settings |= link
    return settings


def keywords(settings):
    return {key.replace("-", "_"): value for key, value in settings.items()}


def flags(settings):
    text = {key: ",".join(map(str, value)) if isinstance(value, list) else value for key, value in settings.items()}
    return " ".join(f"--{key}" if value is True else f"--{key} {value}" for key, value in text.items())


def store(draw, code, settings):
    """The path of a stored design: as a user typed it, as we save it, or in a vector set."""
    lines = [f"{key} = {json.dumps(value)}" for key, value in ({"code": code} | settings).items()]
    Path("typed.toml").write_text("\n".join(lines))
    form = draw.choice(["typed.toml", "saved.toml", "stored-set"])
    try:
        if form == "saved.toml":
            dmbp.Decoder.load("typed.toml").save(form)
        elif form == "stored-set":
            dmbp.Decoder.load("typed.toml").write_vectors(form, 1, directed=False)
    except ValueError:
        return "typed.toml"
    return form


@pytest.fixture(scope="session")
def from_c(tmp_path_factory):
    root, program = Path(__file__).parents[2], tmp_path_factory.mktemp("c") / "from_c"
    sources = [root / "tests/python/decode_frames.c", Path(os.environ["DMBP_BUILT"]) / "libdmbp.a"]
    subprocess.run(["cc", "-I", root / "bindings", *sources, "-lm", "-lpthread", "-ldl", "-o", program], check=True)
    return program


def signed_fields(path, lanes, bits):
    fields = [int(word, 16) >> (lane * bits) & ((1 << bits) - 1) for word in path.read_text().split() for lane in lanes]
    return np.array([field - (field >> (bits - 1) << bits) for field in fields])


def assert_all_agree(decoder, design, command, from_c, seed, has_plain_set):
    """On frames of random numbers, some of them far beyond the input's range."""
    noise = np.random.default_rng(seed)
    sent = decoder.send(noise.integers(0, 2, (8, len(decoder.data_positions))))
    received = (1.0 - 2.0 * sent + 0.8 * noise.standard_normal(sent.shape)) * noise.choice([1, 3, 50], (8, 1))
    np.save("llr.npy", received)
    llr = decoder.receive(received)
    ours, printed = decoder.decode(llr), command(f"decode {design} --sent-only llr.npy")
    assert [list(map(int, frame["bits"])) for frame in printed] == ours.bits.tolist()
    outcomes = np.column_stack([ours.success, ours.iterations])
    assert [[frame["success"], frame["iterations"]] for frame in printed] == outcomes.tolist()
    if ours.sums is None or not has_plain_set:
        return

    command(f"vectors {design} --sent-only --input llr.npy --out set")
    statuses = [int(word, 16) for word in Path("set/status.hex").read_text().split()]
    assert [[status >> 16, status & 0xFFFF] for status in statuses] == outcomes.tolist()
    lanes = range(decoder.code.circulant_size)
    assert np.array_equal(signed_fields(Path("set/sums.hex"), lanes, decoder.settings["sum_bits"]), ours.sums.ravel())

    text = " ".join(map(str, decoder.quantize(llr).ravel()))
    done = subprocess.run([from_c, "set"], input=text, capture_output=True, text=True, check=True)
    assert [list(map(int, line.split())) for line in done.stdout.splitlines()] == np.c_[outcomes, ours.sums].tolist()


@pytest.mark.parametrize("seed", range(int(os.environ.get("DMBP_CROSSINGS", 120))))
def test_a_crossing_works_or_is_refused_in_the_users_words(seed, built, command, from_c):
    warnings.simplefilter("ignore")
    draw = random.Random(seed)
    code, given = draw.choice(CODES), draw_settings(draw)
    stored = draw_settings(draw) | draw.choice(HARDWARE) if draw.random() < 0.6 else None
    path = None if stored is None else store(draw, code, stored)
    design = f"--design {path} {flags(given)}" if path else f"--code {code} {flags(given)}"

    line = f"{draw.choice(COMMANDS)} {design}".replace("code info --code", "code info")
    done = subprocess.run([built / "dmbp", *line.split()], capture_output=True, text=True, timeout=300)
    assert done.returncode in (0, 2) and "panicked" not in done.stderr, f"{line}\n{done.stderr}"
    assert not re.search(r"`[a-z]+-[a-z-]+`", done.stdout + done.stderr), "a setting is not shown as its flag"
    if done.returncode == 2:
        settings = (stored or {}) | given
        words = [*settings, *re.findall(r"--([a-z-]{5,})", line), settings.get("decoder"), path, code]
        refusal = done.stderr.partition("error: ")[2]
        assert any(word in refusal for word in words if word), f"{line}\n{refusal}"

    try:
        decoder = dmbp.Decoder.load(path, **keywords(given)) if path else dmbp.Decoder(code, **keywords(given))
    except ValueError:
        assert done.returncode == 2 or line.startswith("explore"), f"only Python refuses {line}"
        return
    # An encoder's set holds no LLRs. One with fillers follows its core, which may refuse the link or keep its scale.
    has_plain_set = not {"encoder", "frame-fillers"} & set(stored or {})
    assert_all_agree(decoder, design, command, from_c, seed, has_plain_set)


def test_the_c_interface_holds_a_frames_fillers(command, from_c):
    command("vectors --code wifi:648:1/2 --max-iter 3 --frame-fillers --no-directed --frames 1 --out set")
    decoder = dmbp.Decoder("wifi:648:1/2", max_iter=3, shorten=40)
    llr = decoder.receive(2 + 2 * np.random.default_rng(1).standard_normal((4, 608)))
    ours, text = decoder.decode(llr), " ".join(map(str, decoder.quantize(llr).ravel()))

    def sums(fillers):
        done = subprocess.run([from_c, "set", fillers], input=text, capture_output=True, text=True)
        return done.returncode, [list(map(int, line.split()))[2:] for line in done.stdout.splitlines()]

    assert sums("40") == (0, ours.sums.tolist()) != sums("0")
    assert sums("324") == (3, [])
