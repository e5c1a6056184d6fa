"""A decoder written from docs/datapath.md and docs/vectors.md alone, to keep those pages honest."""

import json
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

Check = tuple[int, int, bool]  # min1, min2, parity
MinSumCheck = tuple[int, int, bool, int]  # min1 and min2 after their correction, parity, the edge that had min1
Words = list[list[int]]  # For each circulant of a layer, a value for each lane.
Edges = list[dict[int, int]]  # For each circulant of a layer, the bit of each lane that has an edge.

DECODERS = ["dmbp", "min-sum", "rescue"]  # In the order of DECODER.
ONE = 8192  # Z is a multiple of 1/4096 and the factor of 1/64, so all that is rounded is a whole number of 1/ONE.
ROUNDINGS: dict[str, Callable[[int], int]] = {  # Each rounds x / ONE. They are in the order of ROUNDING.
    "half-away": lambda x: (abs(x) + ONE // 2) // ONE * (-1 if x < 0 else 1),
    "half-even": lambda x: round(Fraction(x, ONE)),
    "toward-zero": lambda x: abs(x) // ONE * (-1 if x < 0 else 1),
    "half-up": lambda x: (x + ONE // 2) // ONE,
    "floor": lambda x: x // ONE,
}


def expect(what: str, ours: object, stored: object) -> None:
    if ours != stored:
        raise ValueError(f"{what}: computed {ours}, but the set has {stored}")


def sat(x: int, width: int) -> int:
    top = (1 << (width - 1)) - 1
    return max(-top, min(top, x))


def new_check(q: list[int], width: int) -> Check:
    min1, min2 = sorted([abs(x) for x in q] + [(1 << (width - 1)) - 1])[:2]
    return min1, min2, sum(x < 0 for x in q) % 2 == 1


def reply(check: Check, q: int) -> int:
    min1, min2, parity = check
    magnitude = min2 if abs(q) == min1 else min1
    return -magnitude if parity != (q < 0) else magnitude


def by_check(words: Words, edges: Edges) -> list[dict[int, int]]:
    """For each lane, the value of each circulant that gives it an edge."""
    return [{c: x for c, x in enumerate(lane) if k in edges[c]} for k, lane in enumerate(zip(*words, strict=True))]


def derive_z(z: float, most_terms: int) -> Fraction:
    terms = {0: 0}  # For each multiple of 1/4096, the fewest signed powers of two that make it.
    for count in range(1, most_terms + 1):
        terms = {n + sign * 2**power: count for n in terms for sign in (1, -1) for power in range(13)} | terms
    allowed = (n for n in terms if 0 < n <= 4096)
    return Fraction(min(allowed, key=lambda n: (abs(Fraction(n, 4096) - Fraction(z)), terms[n], n)), 4096)


def entry(table: list[int], index: int) -> int:
    return table[index] if index < len(table) else 0


def expect_table(name: str, ours: list[int], svh: str, entries: int) -> None:
    """Compares with a table of sizes.svh. Both are 0 beyond their lengths."""
    braces = re.search(rf"\b{name} = \{{([^}}]*)\}};", svh)
    if not braces:
        raise KeyError(name)
    words = [int(word.strip().removeprefix("16'h"), 16) for word in reversed(braces[1].split(","))]
    stored = [word - (1 << 16) if word >> 15 else word for word in words]
    expect(f"{name}_ENTRIES (sizes.svh)", len(stored), entries)
    for index in range(max(len(ours), len(stored))):
        expect(f"{name}[{index}] (sizes.svh)", entry(ours, index), entry(stored, index))


class Circulant(NamedTuple):
    column: int
    shift: int
    missing: int | None  # The lane that lacks its edge.


class Phi:
    """The tables P and Q of the phi rule."""

    def __init__(self, terms: list[int], bounds: list[int], width: int) -> None:
        largest = (1 << (width - 1)) - 1
        for name, values, most in (("phi-table", terms, 255), ("phi-bounds", bounds, 254)):
            if values != sorted(values, reverse=True) or not all(0 <= x <= most for x in values):
                raise ValueError(f"{name} rises, or is not within 0 to {most}")
        if entry(terms, largest):
            raise ValueError(f"phi-table is not 0 for the largest magnitude, {largest}")
        self.p = terms
        self.q = [largest] + [sum(bound >= x for bound in bounds) for x in range(1, 255)]

    def magnitudes(self, q: list[int], min1: int, min2: int) -> tuple[int, int]:
        """The magnitude for the other edges, and that for an edge that has min1."""
        rest = sum(entry(self.p, abs(x)) for x in q) - entry(self.p, min1)
        weakest = min(min2, entry(self.q, rest))
        others = min(min1, entry(self.q, rest + entry(self.p, min1)))
        return weakest if min1 == min2 else others, weakest


class Design:
    """The settings of the manifest, checked against the constants of sizes.svh."""

    def __init__(self, design: dict[str, Any], svh: str, has_form: bool) -> None:
        sizes = {name: int(n) for name, n in re.findall(r"(\w+) = (\d+);", svh)}
        self.decoder: str = design["decoder"]
        if self.decoder not in DECODERS:
            raise KeyError(self.decoder)
        self.llr_bits, self.msg_bits, self.sum_bits = (int(design[f"{name}-bits"]) for name in ("llr", "msg", "sum"))
        self.input_shift: int = design.get("input-shift", 0)
        self.input_table: list[int] = design.get("input-table", [])
        self.layer_order: list[int] = design.get("layer-order", [])
        rule = design.get("check-rule", "min")
        if rule not in ("min", "phi"):
            raise KeyError(rule)
        self.phi = Phi(design["phi-table"], design["phi-bounds"], self.msg_bits) if rule == "phi" else None
        self.has_tables = bool(self.phi or self.input_table or self.layer_order)
        self.max_iter: int = design["max-iter"]
        self.round = ROUNDINGS[design["rounding"]]
        self.rescue_after: int = design["rescue-after"] if self.decoder == "rescue" else 0
        escape = design.get("escape", "scale")
        if escape not in ("scale", "bias"):
            raise KeyError(escape)
        self.bias = escape == "bias"
        expect("BIAS (sizes.svh)", int(self.bias), sizes.get("BIAS", 0))
        z = Fraction(0) if self.decoder == "min-sum" else derive_z(design["z"], design["z-terms"])
        self.z = int(z * ONE)
        self.factor, self.offset = 0, 0
        expect("Z (sizes.svh)", z, Fraction(sizes["Z_PLUS"] - sizes["Z_MINUS"], 2 ** sizes["Z_FRAC"]))
        expect("ROUNDING (sizes.svh)", list(ROUNDINGS).index(design["rounding"]), sizes["ROUNDING"])
        expect("DECODER (sizes.svh)", DECODERS.index(self.decoder), sizes.get("DECODER", 0))
        expect("INPUT_SHIFT (sizes.svh)", self.input_shift, sizes.get("INPUT_SHIFT", 0))
        expect("RESCUE_AFTER (sizes.svh)", self.rescue_after, sizes.get("RESCUE_AFTER", 0))
        if self.has_tables or has_form or self.bias:
            expect("PHI (sizes.svh)", int(self.phi is not None), sizes["PHI"])
            expect("HAS_INPUT_TABLE (sizes.svh)", int(bool(self.input_table)), sizes["HAS_INPUT_TABLE"])
            p, q = (self.phi.p, self.phi.q) if self.phi else ([], [])
            for name, table in (("PHI_P", p), ("PHI_Q", q), ("INPUT_TABLE", self.input_table)):
                expect_table(name, table, svh, sizes[f"{name}_ENTRIES"])
        if self.decoder != "dmbp" and not self.phi:
            factor = Fraction(sizes["FACTOR_PLUS"] - sizes["FACTOR_MINUS"], 2 ** sizes["FACTOR_FRAC"])
            if 64 % factor.denominator or abs(factor - Fraction(design["factor"])) > Fraction(1, 128):
                raise ValueError(f"the factor {factor} (sizes.svh) is not {design['factor']} to the nearest 1/64")
            expect("OFFSET (sizes.svh)", design["offset"], sizes["OFFSET"])
            self.factor, self.offset = int(factor * ONE), sizes["OFFSET"]

    def load(self, value: int) -> int:
        """The l of an input, which is given as two's complement. So an input of one bit is 0 or -1."""
        if self.input_table:
            word = value % (1 << self.llr_bits)
            if word >= len(self.input_table):
                raise ValueError(f"llr.hex has the word {word}, which the input table lacks")
            return self.input_table[word] << self.input_shift
        sign = -1 if value else 1
        return (sign if self.llr_bits == 1 else sat(value, self.llr_bits)) << self.input_shift

    def correct(self, magnitude: int) -> int:
        return max(self.round(self.factor * magnitude) - self.offset, 0)

    def arrange(self, layers: list[list[Circulant]]) -> list[list[Circulant]]:
        """The layers in the order in which they are taken. The manifest has them in the matrix's order."""
        order = [n for n in self.layer_order if n < len(layers)] or range(len(layers))
        if sorted(order) != list(range(len(order))):
            raise ValueError(f"layer-order does not list each of {len(order)} layers once")
        return [layers[n] for n in [*order, *range(len(order), len(layers))]]


class DmbpLayer:
    """What DMBP keeps of a layer: a message for each edge, and a check for each lane."""

    def __init__(self, design: Design, llr: Words, edges: Edges, lanes: int) -> None:
        self.design, self.edges = design, edges
        self.q = [[sat(x, design.msg_bits) for x in word] for word in llr]
        self.checks: list[Check] = [(0, 0, False)] * lanes

    def replies(self) -> Words:
        return [[reply(check, q) for check, q in zip(self.checks, word, strict=True)] for word in self.q]

    def read(self, s: Words, r: Words, iteration: int) -> Words:
        """Step 1. Takes the sum and the old reply of each edge, and gives its q_new."""
        design = self.design
        for c, word in enumerate(self.q):
            for k, q in enumerate(word):
                word[k] = sat(design.round(design.z * s[c][k] + (q - r[c][k]) * (ONE // 2)), design.msg_bits)
        self.checks = [new_check(list(lane.values()), design.msg_bits) for lane in by_check(self.q, self.edges)]
        return self.q


class MinSumLayer:
    """What min-sum and rescue keep of a layer: a sign for each edge, and a check for each lane."""

    def __init__(self, design: Design, edges: Edges, lanes: int) -> None:
        self.design, self.edges = design, edges
        self.negative = [[False] * lanes for _ in edges]
        self.checks: list[MinSumCheck] = [(0, 0, False, 0)] * lanes

    def reply(self, c: int, k: int) -> int:
        min1, min2, parity, index = self.checks[k]
        magnitude = min2 if c == index else min1
        return -magnitude if parity != self.negative[c][k] else magnitude

    def replies(self) -> Words:
        return [[self.reply(c, k) for k in range(len(word))] for c, word in enumerate(self.negative)]

    def read(self, s: Words, r: Words, iteration: int) -> Words:
        """Step 1. Takes the sum and the old reply of each edge, and gives its q_new, which is not kept."""
        design = self.design
        second_phase = design.decoder == "rescue" and iteration > design.rescue_after
        if second_phase:
            s = [[design.round(2 * design.z * abs(x)) * (-1 if x < 0 else 1) for x in word] for word in s]
        q = [[sat(x - r[c][k], design.msg_bits) for k, x in enumerate(word)] for c, word in enumerate(s)]
        self.negative = [[x < 0 for x in word] for word in q]
        for k, lane in enumerate(by_check(q, self.edges)):
            min1, min2, parity = new_check(list(lane.values()), design.msg_bits)
            index = next((c for c, x in lane.items() if abs(x) == min1), 0)
            if design.phi and not second_phase:
                min1, min2 = design.phi.magnitudes(list(lane.values()), min1, min2)
            elif not second_phase:
                min1, min2 = design.correct(min1), design.correct(min2)
            elif design.bias and min1 > 0 and not parity:
                min1, min2 = min1 // 2, min2 // 2
            self.checks[k] = (min1, min2, parity, index)
        return q


@dataclass
class Code:
    lanes: int
    columns: int
    layers: list[list[Circulant]]
    bits: Words  # For each block column, the bit in each of its places.
    is_form: bool

    def circulants(self) -> int:
        return sum(map(len, self.layers))

    def edges(self) -> list[Edges]:
        """For each layer, the bit of each edge."""
        p = self.lanes
        return [
            [{k: self.bits[col][(k + shift) % p] for k in range(p) if k != missing} for col, shift, missing in layer]
            for layer in self.layers
        ]

    def first_layers(self, count: int) -> "Code | None":
        """The code of the first layers, or of all for 0. None if the code cannot be cut there."""
        if count in (0, len(self.layers)):
            return self
        *rest, last = self.layers
        own = {x.column for x in last} - {x.column for layer in rest for x in layer}
        if self.is_form or count > len(self.layers) or own != {self.columns - 1}:
            return None
        return replace(self, columns=self.columns - 1, layers=rest).first_layers(count)


def block_bits(size: int, columns: int, interleaved: int) -> Words:
    """The bit at each position of each block column, of which so many at the end are interleaved."""
    plain = columns - interleaved
    bits = [[k * size + j for j in range(size)] for k in range(columns)]
    for i in range(interleaved * size):
        bits[plain + i % interleaved][i // interleaved] = plain * size + i
    return bits


def read_code(code: dict[str, Any], design: Design) -> Code:
    """A code of the manifest, as the decoder takes it. A plain one is a form with a single turn."""
    size, columns, blocks = code["circulant"], code["columns"], code["layers"]
    form = code.get("form", {"circulant": size, "interleaved": False})
    lanes = form["circulant"]
    if lanes < 1 or size % lanes:
        raise ValueError(f"the form's circulant {lanes} does not divide {size}")
    turns = size // lanes
    gap = form.get("missing")
    layers: list[list[Circulant]] = []
    for m, pairs in enumerate(blocks):
        for t in range(turns):
            layers.append([])
            for k, shift in sorted(pairs, key=lambda pair: (pair[0], pair[1] % turns, pair[1])):
                x = (shift + t) % size
                missing = gap[3] // turns if gap and gap[:3] == [m, k, shift] and gap[3] % turns == t else None
                layers[-1].append(Circulant(k * turns + x % turns, x // turns, missing))
    if gap and not any(x.missing in range(lanes) for layer in layers for x in layer):
        raise ValueError(f"the missing edge {gap} is not an edge of the blocks")
    unfolded = block_bits(size, columns, len(blocks) if form["interleaved"] else 0)
    bits = [column[t::turns] for column in unfolded for t in range(turns)]
    return Code(lanes, columns * turns, design.arrange(layers), bits, "form" in code)


class HexFile:
    """Hands out the words of a file in order."""

    def __init__(self, path: Path) -> None:
        self.name, self.lines, self.used = path.name, path.read_text().splitlines(), 0

    def take(self, *widths: int, signed: bool = False) -> list[int]:
        """The next word as values of these widths, from its lowest bits up."""
        if self.used == len(self.lines):
            raise ValueError(f"{self.name} is short: it ends after {self.used} lines")
        line = self.lines[self.used]
        self.used += 1
        if not re.fullmatch("[0-9a-fA-F]+", line) or int(line, 16) >> sum(widths):
            raise ValueError(f"{self.name} line {self.used} is not a word of {sum(widths)} bits")
        word, values = int(line, 16), []
        for width in widths:
            word, value = divmod(word, 1 << width)
            values.append(value - (1 << width) if signed and value >> (width - 1) else value)
        return values

    def compare(self, what: str, ours: list[int], widths: list[int], signed: bool = False) -> None:
        stored = self.take(*widths, signed=signed)
        expect(f"{what} ({self.name} line {self.used})", ours, stored)


class VectorSet:
    def __init__(self, folder: Path) -> None:
        manifest = json.loads((folder / "manifest.json").read_text())
        several = "codes" in manifest
        codes = manifest["codes"] if several else [manifest["design"]["code"]]
        has_form = any("form" in code for code in codes)
        self.design = design = Design(manifest["design"], (folder / "sizes.svh").read_text(), has_form)
        known = folder / "known.hex"
        self.known_words = [int(word, 16) for word in known.read_text().split()] if known.exists() else []
        plain = design.decoder == "dmbp" and not several and not design.input_shift and design.llr_bits >= 3
        plain = plain and not self.known_words
        version = 6 if design.bias else 4 if has_form else 3 if design.has_tables else 1 if plain else 2
        expect("format", ("dmbp-vectors", version), (manifest["format"], manifest["version"]))
        self.frames = len(manifest["frames"])
        self.codes = [read_code(code, design) for code in codes]
        self.lanes = max(code.lanes for code in self.codes)
        names = ["code", "llr", "control", "bits", "sums", "status"] + (["choice", "shape"] if several else [])
        names += [name for name in ("layer_q", "layer_s") if manifest["layers"] or (folder / f"{name}.hex").exists()]
        self.files = {name: HexFile(folder / f"{name}.hex") for name in names}

    def compare_word(self, file: str, what: str, word: list[int], width: int) -> None:
        if file in self.files:
            padded = word + [0] * (self.lanes - len(word))
            self.files[file].compare(what, padded, [width] * self.lanes, signed=file != "bits")

    def choose_code(self, frame: int) -> Code | None:
        """The code of the next frame, or None if its choice is unknown."""
        if "choice" not in self.files:
            return self.codes[0]
        number, layers = self.files["choice"].take(8, 8)
        code = self.codes[number].first_layers(layers) if number < len(self.codes) else None
        first_line = sum(earlier.circulants() for earlier in self.codes[:number]) if code else 0
        shaped = code or self.codes[0]
        shape = [shaped.lanes, shaped.columns, shaped.circulants(), first_line]
        self.files["shape"].compare(f"frame {frame}, shape", shape, [32] * 4)
        return code

    def decode(
        self, frame: int, code: Code, llr: list[int], limit: int, early_stop: bool
    ) -> tuple[list[int], int, bool]:
        """Gives the sums, the iterations and success, and compares the layer files on the way."""
        design, p, edges = self.design, code.lanes, code.edges()
        known = {c * p + j for c, word in enumerate(self.known_words) for j in range(p) if word >> j & 1}
        largest = (1 << (design.sum_bits - 1)) - 1
        s = [largest if bit in known else sat(x, design.sum_bits) for bit, x in enumerate(llr)]

        def gather(values: list[int], layer: Edges) -> Words:
            return [[values[bits[k]] if k in bits else 0 for k in range(p)] for bits in layer]

        states: list[DmbpLayer | MinSumLayer] = [
            DmbpLayer(design, gather(llr, layer), layer, p)
            if design.decoder == "dmbp"
            else MinSumLayer(design, layer, p)
            for layer in edges
        ]
        for iteration in range(1, limit + 1):
            for n, state in enumerate(states):
                r = state.replies()
                q = state.read(gather(s, edges[n]), r, iteration)
                r_new = state.replies()
                for c, bits in enumerate(edges[n]):
                    for k, bit in bits.items():
                        if bit not in known:
                            s[bit] = sat(s[bit] + r_new[c][k] - r[c][k], design.sum_bits)
                for (column, shift, missing), word in zip(code.layers[n], q, strict=True):
                    where = f"frame {frame}, iteration {iteration}, layer {n}, column {column}, shift {shift}"
                    shown = [0 if k == missing else x for k, x in enumerate(word)]
                    self.compare_word("layer_q", f"{where}, q", shown, design.msg_bits)
                    self.compare_word("layer_s", f"{where}, s", [s[bit] for bit in code.bits[column]], design.sum_bits)
            rows = ([s[bits[k]] for bits in layer if k in bits] for layer in edges for k in range(p))
            success = all(0 not in row and sum(x < 0 for x in row) % 2 == 0 for row in rows)
            if success and early_stop:
                break
        return s, iteration, success

    def check_frame(self, frame: int) -> None:
        design, chosen = self.design, self.choose_code(frame)
        code = chosen or self.codes[0]
        p = code.lanes
        words = [self.files["llr"].take(*[design.llr_bits] * self.lanes, signed=True) for _ in range(code.columns)]
        llr = [design.load(x) for word in words for x in word[:p]]
        limit, no_early_stop = self.files["control"].take(16, 1)
        s, iterations, success = [0] * len(llr), 0, False
        if chosen:
            s, iterations, success = self.decode(frame, code, llr, limit or design.max_iter, not no_early_stop)
        status = [iterations, int(success), 0, int(chosen is None)]
        self.files["status"].compare(f"frame {frame}, iterations, success, bit 17 and unknown", status, [16, 1, 1, 1])
        for column in range(code.columns):
            sums = s[column * p : (column + 1) * p]
            self.compare_word("sums", f"frame {frame}, sums of column {column}", sums, design.sum_bits)
            self.compare_word("bits", f"frame {frame}, bits of column {column}", [int(x < 0) for x in sums], 1)

    def check(self) -> int:
        if not self.frames:
            raise ValueError("there are no frames")
        for code in self.codes:
            for n, layer in enumerate(code.layers):
                for column, shift, _ in layer:
                    self.files["code"].compare("shift, column and layer", [shift, column, n], [32, 32, 32])
        for frame in range(self.frames):
            self.check_frame(frame)
        for file in self.files.values():
            if file.used < len(file.lines):
                raise ValueError(f"{file.name} is long: it has {len(file.lines)} lines, not {file.used}")
        return self.frames


def main(folders: list[str]) -> None:
    if not folders:
        sys.exit("usage: datapath_decoder.py SET_FOLDER...")
    for folder in map(Path, folders):
        name = folder.resolve().name
        try:
            print(f"{name}: {VectorSet(folder).check()} frames match", flush=True)
        except KeyError as error:
            sys.exit(f"{name}: {error} is missing or unknown")
        except (OSError, ValueError) as error:
            sys.exit(f"{name}: {error}")


if __name__ == "__main__":
    main(sys.argv[1:])
