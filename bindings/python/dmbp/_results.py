"""What a `Decoder` returns."""

import json
from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Decoded:
    """The results for inputs of the shape (..., n)."""

    bits: NDArray[np.int8]
    """The decisions, 0 or 1, of the shape (..., n)."""
    iterations: NDArray[np.int64]
    """The iterations of each frame, of the shape (...)."""
    success: NDArray[np.bool_]
    """Whether every check holds, of the shape (...)."""
    sums: NDArray[np.int16] | None
    """The final sums of dmbp, min-sum or rescue, of the shape (..., n). Other decoders give None."""


@dataclass(frozen=True, eq=False)
class Layer:
    """What one layer of one iteration has computed."""

    iteration: int
    """From 1."""
    layer: int
    """From 0."""
    q: NDArray[np.int16]
    """The layer's new messages, with a row for each circulant and a column for each lane."""
    r: NDArray[np.int16]
    """Its new replies, likewise."""
    s: NDArray[np.int16]
    """The sums of all bits."""


@dataclass(frozen=True, eq=False)
class Frames:
    """Frames of a simulation, each array of the shape (count, n)."""

    sent: NDArray[np.int8]
    """The codewords."""
    llr: NDArray[np.float64]
    """The true LLRs, which a floating-point decoder gets."""
    inputs: NDArray[np.int16]
    """The quantized inputs, which a fixed-point decoder gets."""


@dataclass(frozen=True, eq=False)
class Stimulus:
    """A frame for a bench."""

    label: str
    inputs: NDArray[np.int16]
    """The n quantized inputs."""
    max_iter: int | None
    """The frame's own iteration limit, or None for the design's."""
    early_stop: bool


@dataclass(frozen=True)
class _Record:
    json: str = field(repr=False)
    """The command's line of JSON, which has further fields. A file of such lines is input for `dmbp plot`."""

    @classmethod
    def _parse(cls, line: str) -> Self:
        record: dict[str, Any] = json.loads(line) | {"json": line}
        return cls(**{known.name: record[known.name] for known in fields(cls)})


@dataclass(frozen=True)
class ErrorRate(_Record):
    """A simulation's counts at one noise level. `wer_low` to `wer_high` is the 95% interval of the word error rate."""

    ebn0_db: float
    esn0_db: float
    frames: int
    frame_errors: int
    wer: float
    wer_low: float
    wer_high: float
    ber: float
    information_ber: float
    mean_iterations: float
    input_saturation_rate: float
    message_saturation_rate: float
    sum_saturation_rate: float


@dataclass(frozen=True)
class Floor(_Record):
    """An estimate of the word error rate at one noise level, with its 95% interval."""

    ebn0_db: float
    wer: float
    wer_low: float
    wer_high: float
    trusted: bool
    """If not, the estimate is rough, and the truth may lie far above `wer_high`."""
    doubt: str | None
    """Why not: `no-failure`, `too-few-rounds`, `heavy-tail`, `unsettled`, `below-bound` or `missed-sets`."""
    codeword_bound: float | None
    """The rate that the code's low-weight codewords force on any decoder, if any were found."""
