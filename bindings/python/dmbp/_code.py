"""Codes."""

import os
import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dmbp import _arguments, _native


class Code:
    """A binary LDPC code.

    `source` is a name such as "wifi:648:1/2", the path of a code file, or the parity-check matrix as a NumPy array or
    a SciPy sparse matrix. The options are the flags that say how to read a code, with _ for -, such as `circulant=27`
    or `puncture="0-53"`. If a file may well mean another code, there is a warning.
    """

    def __init__(self, source: _arguments.PathLike | ArrayLike, **options: Any) -> None:
        keys = _arguments.keys(options)
        if isinstance(source, str | os.PathLike):
            self._native = _native.Code.load(os.fspath(source), keys)
        else:
            self._native = _native.Code.from_checks(*_checks(source), keys)
        for note in self.notes:
            if note.startswith("warning: "):
                warnings.warn(note.removeprefix("warning: "), stacklevel=2)

    @classmethod
    def from_shifts(cls, shifts: ArrayLike, circulant: int, **options: Any) -> Self:
        """The quasi-cyclic code of a table of shifts, in which a negative number is an empty block.

        Check k of a block holds its bit (k + shift) % circulant. The options are `reverse_shifts` and `puncture`.
        """
        table = np.asarray(shifts)
        if table.ndim != 2 or table.dtype.kind not in "iuf" or not np.all((table == np.round(table)) & (table < 2**31)):
            raise ValueError("the shifts must be a table of whole numbers below the circulant size")
        size, rows = _arguments.whole("circulant", circulant, 1), np.maximum(table, -1.0).astype(np.int64).tolist()
        return cls._of(_native.Code.from_shifts(size, rows, _arguments.keys(options)))

    @classmethod
    def _of(cls, native: _native.Code) -> Self:
        code = cls.__new__(cls)
        code._native = native
        return code

    def __repr__(self) -> str:
        return f"<dmbp.Code {self.name}: n={self.n}, k={self.k}>"

    @property
    def name(self) -> str:
        """The built-in name or the file's name."""
        return self._native.name()

    @property
    def notes(self) -> list[str]:
        """How the code's file was read, where it left room for doubt."""
        return self._native.notes()

    @property
    def n(self) -> int:
        """The bits of a codeword, punctured ones included."""
        return self._native.sizes()[0]

    @property
    def k(self) -> int:
        """The information bits: n less the rank."""
        return self._native.sizes()[1]

    @property
    def m(self) -> int:
        """The checks, dependent ones included."""
        return self._native.sizes()[2]

    @property
    def edges(self) -> int:
        """The ones of the parity-check matrix."""
        return self._native.sizes()[3]

    @property
    def circulant_size(self) -> int:
        """The side of a circulant, which is the number of lanes in the hardware."""
        return self._native.sizes()[4]

    @property
    def stream_column_size(self) -> int:
        """The values of a block column on a core's streams: the circulant size, or 360 in any form of DVB-S2."""
        return self._native.sizes()[5]

    @property
    def rate(self) -> float:
        """Information bits for each bit that is sent."""
        return self._native.rate()

    @property
    def punctured(self) -> NDArray[np.intp]:
        """The bits that are not sent. Their LLRs are 0."""
        return np.array(self._native.punctured(), dtype=np.intp)

    @property
    def information_positions(self) -> NDArray[np.intp]:
        """Where the information bits stand in a codeword."""
        return np.array(self._native.information_positions(), dtype=np.intp)

    def checks(self) -> list[list[int]]:
        """The bits of each check."""
        return self._native.checks()

    def matrix(self) -> NDArray[np.int8]:
        """The parity-check matrix as an array of the shape (m, n)."""
        matrix = np.zeros((self.m, self.n), dtype=np.int8)
        for row, bits in zip(matrix, self.checks(), strict=True):
            row[bits] = 1
        return matrix

    def save(self, path: _arguments.PathLike) -> None:
        """Writes the code as .qc if the path ends so, and otherwise as an alist."""
        self._native.save(path)

    def encode(self, information: ArrayLike) -> NDArray[np.int8]:
        """The codewords, of the shape (..., n), for information bits of the shape (..., k)."""
        array = _arguments.frames_of("information", information, self.k)
        words = self._native.encode(_arguments.bits("information", array))
        return _arguments.shaped_bits(words, (*array.shape[:-1], self.n))

    def is_codeword(self, bits: ArrayLike) -> NDArray[np.bool_]:
        """For bits of the shape (..., n), whether each word satisfies every check."""
        array = _arguments.frames_of("bits", bits, self.n)
        answers = self._native.are_codewords(_arguments.bits("bits", array))
        return np.array(answers, dtype=np.bool_).reshape(array.shape[:-1])[()]


def _checks(matrix: Any) -> tuple[int, list[list[int]]]:
    """The columns of a dense or sparse matrix, and the ones of each row."""
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo(copy=True) if is_sparse else np.asarray(matrix)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise TypeError("a code is a name, a path, or a matrix of numbers with two dimensions")
    if is_sparse:
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        rows, columns, values = matrix.row, matrix.col, matrix.data
    else:
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    if np.any(values != 1):
        other = values[values != 1][0]
        raise ValueError(f"the matrix holds {other}, not only 0 and 1; for a table of shifts use Code.from_shifts")
    m, n = matrix.shape
    if m > n:
        warnings.warn(f"the matrix has {m} checks and only {n} bits; it may be transposed", stacklevel=3)
    checks: list[list[int]] = [[] for _ in range(m)]
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        checks[row].append(column)
    return n, checks
