"""Choosing a design by simulation."""

import json
from dataclasses import dataclass, field
from typing import Any

from dmbp import _arguments, _native
from dmbp._arguments import PathLike
from dmbp._code import Code
from dmbp._decoder import Decoder, Progress

_TUNE_OPTIONS = {"target_wer", "time_limit", "seed"}
_EXPLORE_OPTIONS = _TUNE_OPTIONS | {"reference", "max_loss", "grid", "synth", "effort", "max_size", "max_odd"}
_EXPLORE_OPTIONS |= {"no_floor", "floor_factor", "floor_below", "floor_ebn0", "floor_rber"}


@dataclass(frozen=True)
class Tuned:
    """What `tune` has found."""

    decoder: Decoder
    """For a design with several codes, that of the first."""
    loss_db: float | None
    """How much more Eb/N0 it needs than layered sum-product, unless the time ran out. For several codes, the most."""
    result: dict[str, Any] = field(repr=False)
    """The command's JSON, which has each loss's interval."""


@dataclass(frozen=True)
class Explored:
    """What `explore` has found."""

    decoder: Decoder | None
    """The recommendation. `result["recommended"]["verdict"]` says whether it is decided."""
    result: dict[str, Any] = field(repr=False)
    """The command's JSON, which has every candidate."""


def tune(
    code: Code | PathLike | None = None,
    *,
    design: PathLike | None = None,
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Tuned:
    """Chooses the settings that are not given, as `dmbp tune` does, and writes the design file `out`.

    The settings are those of `Decoder`, and `target_wer`, `time_limit` and `seed`. For a family of codes, give a
    `design` file that lists them.
    """
    given, options = _divided(code, design, settings, _TUNE_OPTIONS)
    native, line = _native.tune(given, options, out, _arguments.thread_count(threads), progress)
    result = json.loads(line)
    losses = [code["loss_db"] for code in result["codes"] if code["loss_db"] is not None]
    return Tuned(Decoder._of(native), max(losses, default=None), result)


def explore(
    code: Code | PathLike | None = None,
    *,
    out: PathLike,
    design: PathLike | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Explored:
    """Searches for the cheapest decoder and widths, as `dmbp explore` does, and writes its report to the folder `out`.

    The settings are those of `Decoder`, and the command's own flags with _ for -, such as `max_loss=0.2`,
    `reference="sum-product"` or `grid=["msg-bits=5,6"]`.
    """
    given, options = _divided(code, design, settings, _EXPLORE_OPTIONS)
    native, line = _native.explore(given, options, out, _arguments.thread_count(threads), progress)
    return Explored(native and Decoder._of(native), json.loads(line))


def _divided(
    code: Code | PathLike | None, design: PathLike | None, settings: dict[str, Any], names: set[str]
) -> tuple[tuple[_native.Code | None, list[tuple[str, str]], PathLike | None], list[tuple[str, str]]]:
    """What is given of the design, and the search's own options."""
    if code is None and design is None:
        raise ValueError("give a code or a design")
    native = None if code is None else (code if isinstance(code, Code) else Code(code))._native
    options = {key: value for key, value in settings.items() if key in names}
    others = {key: value for key, value in settings.items() if key not in names}
    return (native, _arguments.keys(others), design), _arguments.keys(options)
