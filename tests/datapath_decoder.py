"""A decoder written from docs/datapath.md and docs/vectors.md alone, to keep those pages honest."""

import json
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

Check = tuple[int, int, bool]  # min1, min2, parity

ONE = 8192  # Z is a multiple of 1/4096, so Z * s - (r - q) / 2 is a whole number of 1/ONE.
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


def reply(check: Check, q: int) -> int:
    min1, min2, parity = check
    magnitude = min2 if abs(q) == min1 else min1
    return -magnitude if parity != (q < 0) else magnitude


def derive_z(z: float, most_terms: int) -> Fraction:
    terms = {0: 0}  # For each multiple of 1/4096, the fewest signed powers of two that make it.
    for count in range(1, most_terms + 1):
        terms = {n + sign * 2**power: count for n in terms for sign in (1, -1) for power in range(13)} | terms
    allowed = (n for n in terms if 0 < n <= 4096)
    return Fraction(min(allowed, key=lambda n: (abs(Fraction(n, 4096) - Fraction(z)), terms[n], n)), 4096)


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
        design = manifest["design"]
        expect("format", ("dmbp-vectors", 1, "dmbp"), (manifest["format"], manifest["version"], design["decoder"]))
        self.frames = len(manifest["frames"])
        self.lanes: int = design["code"]["circulant"]
        self.columns: int = design["code"]["columns"]
        self.layers: list[list[list[int]]] = [sorted(layer) for layer in design["code"]["layers"]]
        self.llr_bits, self.msg_bits, self.sum_bits = (int(design[f"{name}-bits"]) for name in ("llr", "msg", "sum"))
        self.max_iter: int = design["max-iter"]
        self.round = ROUNDINGS[design["rounding"]]
        z = derive_z(design["z"], design["z-terms"])
        self.z = int(z * ONE)
        sizes = {name: int(n) for name, n in re.findall(r"(\w+) = (\d+);", (folder / "sizes.svh").read_text())}
        expect("Z (sizes.svh)", z, Fraction(sizes["Z_PLUS"] - sizes["Z_MINUS"], 2 ** sizes["Z_FRAC"]))
        expect("ROUNDING (sizes.svh)", list(ROUNDINGS).index(design["rounding"]), sizes["ROUNDING"])
        names = ["code", "llr", "control", "bits", "sums", "status"]
        names += [name for name in ("layer_q", "layer_s") if manifest["layers"] or (folder / f"{name}.hex").exists()]
        self.files = {name: HexFile(folder / f"{name}.hex") for name in names}

    def compare_column(self, file: str, what: str, values: list[int], column: int, width: int) -> None:
        if file in self.files:
            word = values[column * self.lanes : (column + 1) * self.lanes]
            self.files[file].compare(what, word, [width] * self.lanes, signed=file != "bits")

    def run_layer(self, edges: list[list[int]], s: list[int], q: list[list[int]], checks: list[Check]) -> None:
        """Updates s, q and checks in place. edges[c][k] is the bit of lane k of the layer's circulant c."""
        r = [[reply(check, old) for check, old in zip(checks, word, strict=False)] for word in q]
        for k in range(self.lanes):
            for c, bits in enumerate(edges):
                q[c][k] = sat(self.round(self.z * s[bits[k]] - (r[c][k] - q[c][k]) * (ONE // 2)), self.msg_bits)
            min1, min2 = sorted([abs(word[k]) for word in q] + [(1 << (self.msg_bits - 1)) - 1])[:2]
            checks[k] = (min1, min2, sum(word[k] < 0 for word in q) % 2 == 1)
        for c, bits in enumerate(edges):
            for k, bit in enumerate(bits):
                s[bit] = sat(s[bit] + reply(checks[k], q[c][k]) - r[c][k], self.sum_bits)

    def check_frame(self, frame: int) -> None:
        p = self.lanes
        edges = [[[col * p + (k + shift) % p for k in range(p)] for col, shift in layer] for layer in self.layers]
        words = [self.files["llr"].take(*[self.llr_bits] * p, signed=True) for _ in range(self.columns)]
        llr = [sat(x, self.llr_bits) for word in words for x in word]
        limit, no_early_stop = self.files["control"].take(16, 1)
        s = [sat(x, self.sum_bits) for x in llr]
        q = [[[sat(llr[bit], self.msg_bits) for bit in bits] for bits in layer] for layer in edges]
        checks: list[list[Check]] = [[(0, 0, False)] * p for _ in edges]
        for iteration in range(1, (limit or self.max_iter) + 1):
            for n, layer in enumerate(self.layers):
                self.run_layer(edges[n], s, q[n], checks[n])
                for (column, shift), word in zip(layer, q[n], strict=False):
                    where = f"frame {frame}, iteration {iteration}, layer {n}, column {column}, shift {shift}"
                    self.compare_column("layer_q", f"{where}, q", word, 0, self.msg_bits)
                    self.compare_column("layer_s", f"{where}, s", s, column, self.sum_bits)
            rows = ([s[bit] for bit in row] for layer in edges for row in zip(*layer, strict=False))
            success = all(0 not in row and sum(x < 0 for x in row) % 2 == 0 for row in rows)
            if success and not no_early_stop:
                break
        self.files["status"].compare(f"frame {frame}, iterations and success", [iteration, int(success)], [16, 1])
        decoded = [int(x < 0) for x in s]
        for column in range(self.columns):
            self.compare_column("sums", f"frame {frame}, sums of column {column}", s, column, self.sum_bits)
            self.compare_column("bits", f"frame {frame}, bits of column {column}", decoded, column, 1)

    def check(self) -> int:
        if not self.frames:
            raise ValueError("there are no frames")
        for n, layer in enumerate(self.layers):
            for column, shift in layer:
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
