"""Users' arguments, checked and put in the form that the native library takes."""

import json
import os
import warnings
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

PathLike = str | os.PathLike[str]


def keys(settings: dict[str, Any]) -> list[tuple[str, str]]:
    """Keyword arguments as the keys of a design file. `None` leaves a key to its default."""
    pairs = []
    for key, value in settings.items():
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        elif isinstance(value, Fraction):
            value = str(value)
        if isinstance(value, bool | int | float | str | list | tuple):
            pairs.append((key, json.dumps(value, ensure_ascii=False)))
        elif value is not None:
            raise TypeError(f"{key} is a {type(value).__name__}, but must be a number, a text or a list")
    return pairs


def whole(name: str, value: float, least: int = 0, most: int = 2**64 - 1) -> int:
    """A count, which may be written as 1e6."""
    if not (least <= value <= most and value == int(value)):
        raise ValueError(f"{name} is {value}, but must be a whole number from {least} to {most}")
    return int(value)


def limit(name: str, value: float | None, most: int = 2**64 - 1) -> int | None:
    return None if value is None else whole(name, value, 1, most)


def thread_count(threads: int | None) -> int:
    """The library takes 0 for all cores."""
    return limit("threads", threads, 4096) or 0


def frames_of(name: str, values: ArrayLike, length: int) -> NDArray[Any]:
    """An array of real numbers whose last axis has `length`."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} has the type {array.dtype}, but must hold real numbers")
    if array.shape[-1:] != (length,):
        hint = "; frames go in rows, so transpose it" if array.shape[:1] == (length,) else ""
        raise ValueError(f"{name} has the shape {array.shape}, but its last axis must have {length} values{hint}")
    return array


def flat(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    """The values in C order. An array that has them so already is not copied."""
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1)


def bits(name: str, array: NDArray[Any]) -> NDArray[np.bool_]:
    """Zeros and ones, flat."""
    others = array[(array != 0) & (array != 1)]
    if others.size:
        raise ValueError(f"{name} holds {others[0]}, but bits are 0 or 1")
    return flat(array != 0, np.bool_)


def llrs(name: str, values: ArrayLike, length: int) -> NDArray[Any]:
    """Frames of signed numbers."""
    array = frames_of(name, values, length)
    if array.dtype.kind in "bu":
        raise TypeError(f"{name} has the type {array.dtype}, which has no sign; for hard bits give 1.0 - 2.0 * bits")
    return array


def words(name: str, array: NDArray[Any]) -> NDArray[np.int16]:
    """Quantized inputs, flat. Those beyond 16 bits saturate, as the decoder would make them."""
    if array.dtype.kind == "f":
        fractions = array[array != np.round(array)]
        if fractions.size:
            raise ValueError(f"{name} holds {fractions[0]}, but quantized inputs are whole")
        array = array.astype(np.float64)
    return flat(array if np.can_cast(array.dtype, np.int16) else np.clip(array, -32768, 32767), np.int16)


def warn_of_clipping(name: str, inputs: NDArray[Any], width: int) -> None:
    """Inputs that do not fit were most likely quantized for another design."""
    half = 1 << (max(width, 2) - 1)
    if inputs.size and (inputs.min() < -half or inputs.max() >= half):
        warnings.warn(f"{name} holds integers that do not fit {width} bits, and they saturate", stacklevel=3)


def shaped_bits(values: NDArray[np.bool_], shape: tuple[int, ...]) -> NDArray[np.int8]:
    """Bits as signed numbers, so that `1 - 2 * bits` cannot wrap."""
    return values.view(np.int8).reshape(shape)
