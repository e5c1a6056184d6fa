"""Decoders, and all that is done with one."""

import json
import warnings
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dmbp import _arguments, _native
from dmbp._arguments import PathLike
from dmbp._code import Code
from dmbp._results import Decoded, ErrorRate, Floor, Frames, Layer, Stimulus

Progress = Callable[[str, float, str], object]


class Decoder:
    """A decoder for one code, with every setting decided.

    The settings are the keys of a design file, with _ for -: `decoder`, `llr_bits`, `msg_bits`, `sum_bits`, `scale`,
    `z`, `factor`, `offset`, `max_iter`, `channel`, `modulation` and the rest, which `dmbp help sim` lists.
    What is left out comes from the design file `design`, or else gets a default that suits the code. A decoder never
    changes, so threads may share it.
    """

    def __init__(self, code: Code | PathLike, *, design: PathLike | None = None, **settings: Any) -> None:
        if str(code).endswith(".toml"):
            raise ValueError(f"{code} is a design file and not a code; use Decoder.load")
        code = code if isinstance(code, Code) else Code(code)
        self._resolve(code._native, design, settings)

    def _resolve(self, code: _native.Code | None, design: PathLike | None, settings: dict[str, Any]) -> None:
        self._native = _native.Design(code, _arguments.keys(settings), design)
        for note in self.notes:
            warnings.warn(note.partition(": ")[2], stacklevel=3)

    @classmethod
    def load(cls, path: PathLike, **settings: Any) -> Self:
        """The decoder of a design file or of a vector set's folder. The settings override its own."""
        decoder = cls.__new__(cls)
        decoder._resolve(None, path, settings)
        return decoder

    @classmethod
    def load_all(cls, path: PathLike) -> list[Self]:
        """For a design file with several `codes`, a decoder for each by its number."""
        return [cls._of(native) for native in _native.Design.load_all(path)]

    @classmethod
    def _of(cls, native: _native.Design) -> Self:
        decoder = cls.__new__(cls)
        decoder._native = native
        return decoder

    def save(self, path: PathLike) -> None:
        """Writes a design file that holds the code too. The command takes it as `--design`."""
        self._native.save(path)

    def __str__(self) -> str:
        return self._native.label()

    def __repr__(self) -> str:
        return f"<dmbp.Decoder {self}>"

    @property
    def code(self) -> Code:
        """The code. With 5G rate matching it has only the layers that are sent."""
        return Code._of(self._native.code())

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting that the decoder uses, defaults included, as keyword arguments."""
        return {key.replace("-", "_"): json.loads(value) for key, value in self._native.entries()}

    @property
    def notes(self) -> list[str]:
        """What to know of how the design came about, such as a stored value that may no longer suit it."""
        return self._native.notes()

    @property
    def memory_bits(self) -> int | None:
        """The bits of state that dmbp, min-sum or rescue must store, without an input buffer. Others give None."""
        return self._native.memory_bits()

    @property
    def data_positions(self) -> NDArray[np.intp]:
        """Where the data stands in a codeword: the information bits, less those that the link makes known."""
        return np.array(self._native.data_positions(), dtype=np.intp)

    def quantize(self, llr: ArrayLike) -> NDArray[np.int16]:
        """The fixed-point inputs for real LLRs of any shape: times `llr_scale`, rounded and saturated."""
        array = np.asarray(llr, dtype=np.float64)
        if np.isnan(array).any():
            raise ValueError("an LLR is NaN")
        return self._native.quantize(_arguments.flat(array, np.float64)).reshape(array.shape)

    def decode(
        self,
        llr: ArrayLike,
        *,
        quantized: bool | None = None,
        max_iter: int | None = None,
        early_stop: bool = True,
        threads: int | None = None,
        seed: int = 1,
    ) -> Decoded:
        """Decodes frames of the shape (..., n), in any memory layout. A positive value means bit 0.

        Floats are real LLRs, and integers are quantized inputs, unless `quantized` says otherwise. For dmbp, min-sum
        and rescue, `max_iter` replaces the design's limit, and `early_stop=False` runs every frame to the limit. `seed`
        is for the coins with which floating-point decoders break ties. All cores are used unless `threads` is given.
        """
        array = _arguments.llrs("llr", llr, self.code.n)
        has_core = self.memory_bits is not None
        if self._is_quantized(array, quantized):
            words = _arguments.flat(array, np.int8) if array.dtype == np.int8 else _arguments.words("llr", array)
            if has_core:
                _arguments.warn_of_clipping("llr", words, self.settings["llr_bits"])
            values = words if has_core else words * (1 / self._native.llr_scale())
        else:
            values = _arguments.flat(array, np.float32 if array.dtype == np.float32 else np.float64)
        limit, seed = _arguments.limit("max_iter", max_iter, 65535), _arguments.whole("seed", seed)
        decoded = self._native.decode(values, limit, early_stop, seed, _arguments.thread_count(threads))
        bits, iterations, success, sums = decoded
        return Decoded(
            bits=_arguments.shaped_bits(bits, array.shape),
            iterations=iterations.astype(np.int64).reshape(array.shape[:-1])[()],
            success=success.reshape(array.shape[:-1])[()],
            sums=sums.reshape(array.shape) if has_core else None,
        )

    def layers(
        self, llr: ArrayLike, *, quantized: bool | None = None, max_iter: int | None = None, early_stop: bool = True
    ) -> list[Layer]:
        """Decodes one frame as `decode` does, and returns what each layer of dmbp, min-sum or rescue has computed."""
        array, lanes = _arguments.llrs("llr", llr, self.code.n), self.code.circulant_size
        if array.ndim != 1:
            raise ValueError(f"llr has the shape {array.shape}, but must be one frame")
        if not self._is_quantized(array, quantized):
            array = self.quantize(array)
        limit = _arguments.limit("max_iter", max_iter, 65535)
        layers = self._native.layers(_arguments.words("llr", array).tolist(), limit, early_stop)
        return [Layer(i, layer, q.reshape(-1, lanes), r.reshape(-1, lanes), s) for i, layer, q, r, s in layers]

    @staticmethod
    def _is_quantized(array: NDArray[Any], quantized: bool | None) -> bool:
        return array.dtype.kind == "i" if quantized is None else quantized

    def send(self, data: ArrayLike) -> NDArray[np.int8]:
        """The bits that are sent for blocks of data, after the link's shortening, puncturing and rate matching."""
        array = _arguments.frames_of("data", data, len(self.data_positions))
        sent = self._native.send(_arguments.bits("data", array))
        return _arguments.shaped_bits(sent, (*array.shape[:-1], self._native.sent_length()))

    def receive(self, llr: ArrayLike) -> NDArray[np.float64]:
        """The n LLRs that `decode` takes, from real LLRs of the bits that `send` gives."""
        array = _arguments.llrs("llr", llr, self._native.sent_length())
        return self._native.receive(_arguments.flat(array, np.float64)).reshape(*array.shape[:-1], self.code.n)

    def ebn0(self, *, esn0: float | None = None, crossover: float | None = None) -> float:
        """The Eb/N0 in dB at which the link has this Es/N0 in dB, or else this crossover probability."""
        if esn0 is not None and crossover is None:
            return self._native.ebn0_for_esn0(esn0)
        if crossover is not None and esn0 is None:
            return self._native.ebn0_for_crossover(crossover)
        raise TypeError("give either esn0 or crossover")

    def frames(self, ebn0: float, count: int, *, seed: int = 1, first: int = 0) -> Frames:
        """`count` noisy frames at an Eb/N0 in dB, just as `simulate` draws them, from its frame number `first`."""
        numbers = _arguments.whole("first", first), _arguments.whole("count", count)
        sent, llr, inputs = self._native.frames(ebn0, _arguments.whole("seed", seed), *numbers)
        shape = (-1, self.code.n)
        return Frames(_arguments.shaped_bits(sent, shape), llr.reshape(shape), inputs.reshape(shape))

    def simulate(
        self,
        ebn0: ArrayLike,
        *,
        min_errors: float | None = None,
        max_frames: float | None = None,
        seed: int = 1,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> list[ErrorRate]:
        """Measures error rates as `dmbp sim` does, and returns a list with one result for each Eb/N0, in dB.

        Each ends at `min_errors` word errors or at `max_frames`; with neither, at 100 errors or 10 million frames.
        Decoders that share a seed see the same noise. `progress` is called with a task, a fraction and a message.
        """
        limits = _arguments.limit("min_errors", min_errors), _arguments.limit("max_frames", max_frames)
        rest = limits, _arguments.whole("seed", seed), _arguments.thread_count(threads), progress
        return [ErrorRate._parse(self._native.simulate(point, *rest)) for point in _points(ebn0)]

    def floor(
        self,
        ebn0: ArrayLike,
        *,
        accuracy: float = 0.25,
        max_frames: float | None = None,
        effort: int = 500,
        seed: int = 1,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> list[Floor]:
        """Estimates rates beyond simulation by importance sampling, and returns a list with one for each Eb/N0, in dB.

        Each goes on until its upper limit is at most `accuracy` above it, or for `max_frames`. `effort` is the length
        of the search for the code's weak spots. A lower one is faster, but may miss some, and leave the codeword bound
        far too low. With the defaults, a code of 2000 bits takes minutes for each.
        """
        limits = accuracy, _arguments.limit("max_frames", max_frames), _arguments.whole("effort", effort, 0, 2**32 - 1)
        rest = limits, _arguments.whole("seed", seed), _arguments.thread_count(threads), progress
        return [Floor._parse(line) for line in self._native.floor(_points(ebn0), *rest)]

    def stimuli(
        self, frames: int = 8, *, seed: int = 1, ebn0: ArrayLike = (), directed: bool = True, controls: bool = True
    ) -> list[Stimulus]:
        """The frames that `write_vectors` would write, for a bench."""
        usual = self.settings["max_iter"]
        made = self._native.make_vectors(_recipe(frames, seed, ebn0, directed, controls, layers=False))
        return [Stimulus(label, inputs, None if most == usual else most, stop) for label, most, stop, inputs in made]

    def write_vectors(
        self,
        folder: PathLike,
        frames: int = 8,
        *,
        seed: int = 1,
        ebn0: ArrayLike = (),
        directed: bool = True,
        controls: bool = True,
        layers: bool = False,
        llr: ArrayLike | None = None,
    ) -> int:
        """Writes a vector set as `dmbp vectors` does, and returns its number of frames.

        It has `frames` noisy frames, around the waterfall unless `ebn0` is given, and then the directed ones. Without
        `controls`, no frame has limits of its own. `layers` adds the state after every layer. With `llr`, the set has
        those frames alone; floats are real LLRs, and integers are quantized inputs.
        """
        inputs = None
        if llr is not None:
            array = _arguments.llrs("llr", llr, self.code.n)
            inputs = _arguments.words("llr", array if array.dtype.kind == "i" else self.quantize(array))
        return self._native.write_vectors(folder, _recipe(frames, seed, ebn0, directed, controls, layers), inputs)

    def write_rtl(self, folder: PathLike, **options: Any) -> None:
        """Writes the RTL as `dmbp rtl` does. The options are its flags with _ for -, such as `in_flight=2`."""
        self._native.write_rtl(folder, _arguments.keys(options))


def check_vectors(folder: PathLike) -> list[str]:
    """Decodes a stored vector set again, and returns a line for each frame that differs."""
    return _native.check_vectors(folder)


def _points(ebn0: ArrayLike) -> list[float]:
    # Rounded, so that np.arange gives the same points as the command's START:STEP:END.
    return [round(point, 12) for point in np.asarray(ebn0, dtype=np.float64).reshape(-1).tolist()]


def _recipe(frames: int, seed: int, ebn0: ArrayLike, directed: bool, controls: bool, layers: bool) -> dict[str, Any]:
    noise = {
        "frames": _arguments.whole("frames", frames),
        "seed": _arguments.whole("seed", seed),
        "ebn0": _points(ebn0),
    }
    return noise | {"directed": directed, "controls": controls, "layers": layers}
