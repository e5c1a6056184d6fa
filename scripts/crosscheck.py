"""Compares sum-product and min-sum, frame by frame, with the `ldpc` package's decoders.

Usage: python crosscheck.py PATH_TO_DMBP
"""

import json
import subprocess
import sys
from typing import Any

import numpy as np
from ldpc import BpDecoder

P, ROWS, FRAMES, ITERATIONS, SIGMA = 13, 3, 500, 15, 0.58
CASES: list[tuple[str, list[str], dict[str, Any]]] = [
    ("sum-product", [], {"bp_method": "product_sum"}),
    ("min-sum-float", [], {"bp_method": "minimum_sum", "ms_scaling_factor": 1.0}),
    ("min-sum-float", ["--factor", "0.75"], {"bp_method": "minimum_sum", "ms_scaling_factor": 0.75}),
]


def main() -> int:
    shifts = [[np.roll(np.eye(P, dtype=np.uint8), r * c, axis=1) for c in range(P)] for r in range(ROWS)]
    matrix = np.block(shifts)
    llrs = 2 * (1 + SIGMA * np.random.default_rng(1).standard_normal((FRAMES, P * P))) / SIGMA**2
    text = "\n".join(" ".join(map(str, frame)) for frame in llrs.tolist())
    failed = False
    for name, flags, options in CASES:
        command = [sys.argv[1], "decode", "--code", f"array:{P}:{ROWS}", "--decoder", name, *flags]
        command += ["--max-iter", str(ITERATIONS), "--json"]
        lines = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout.splitlines()
        decoder = BpDecoder(matrix, error_rate=0.1, max_iter=ITERATIONS, schedule="parallel", **options)
        same = decoded = 0
        for llr, line in zip(llrs, lines, strict=True):
            # That package decodes a syndrome, given each hard decision's probability of being wrong.
            hard = (llr < 0).astype(np.uint8)
            decoder.update_channel_probs(1 / (1 + np.exp(np.abs(llr))))
            syndrome = matrix @ hard % 2
            bits = "".join(map(str, hard ^ decoder.decode(syndrome)))
            # It makes no pass on a codeword, where dmbp makes one.
            iterations = decoder.iter if syndrome.any() else 1
            ours = json.loads(line)
            same += (ours["bits"], ours["success"], ours["iterations"]) == (bits, decoder.converge, iterations)
            decoded += ours["success"]
        print(f"{' '.join([name, *flags])}: {same} of {FRAMES} frames equal; {decoded} decode")
        failed |= same != FRAMES or not 0 < decoded < FRAMES
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
