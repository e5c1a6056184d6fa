"""Bit-accurate LDPC decoders on NumPy arrays: min-sum, DMBP and rescue.

    code = dmbp.Code("array:47:4")
    decoder = dmbp.Decoder(code, decoder="rescue")
    result = decoder.decode(llr)  # shape (..., code.n); a positive LLR means bit 0

`dmbp.cocotb` checks RTL against a `Decoder`. Bad arguments and malformed files raise `ValueError`, and files that
cannot be read or written `OSError`. Long calls release the interpreter lock, and Ctrl-C ends them.
"""

from dmbp._code import Code
from dmbp._decoder import Decoder, check_vectors
from dmbp._native import VERSION as __version__
from dmbp._results import Decoded, ErrorRate, Floor, Frames, Layer, Stimulus
from dmbp._search import Explored, Tuned, explore, tune

__all__ = [
    "Code",
    "Decoded",
    "Decoder",
    "ErrorRate",
    "Explored",
    "Floor",
    "Frames",
    "Layer",
    "Stimulus",
    "Tuned",
    "__version__",
    "check_vectors",
    "explore",
    "tune",
]
