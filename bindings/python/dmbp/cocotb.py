"""A cocotb driver and scoreboard for any decoder with our ports.

    @cocotb.test()
    async def matches_the_model(dut):
        decoder = dmbp.Decoder("array:7:3", decoder="rescue")
        Clock(dut.clk_i, 10, unit="ns").start()
        bench = dmbp.cocotb.Bench(dut, decoder, stall=0.3)
        await bench.reset()
        for frame in decoder.stimuli():
            bench.send(frame)
        await bench.finish()

The model decodes each frame as it is sent, so any frames will do. A difference raises an `AssertionError`.
"""

import random
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from cocotb.triggers import RisingEdge
from numpy.typing import ArrayLike, NDArray

from dmbp import Decoder, Stimulus

__all__ = ["Bench"]

# The lowest bit and the width of each field of s_axis_tuser and m_axis_tuser. A test holds them to the RTL's package.
_REQUEST = {
    "limit": (0, 16),
    "full_run": (16, 1),
    "soft": (17, 1),
    "code": (18, 8),
    "layers": (26, 8),
    "fillers": (34, 16),
}
_STATUS = {"iterations": (0, 16), "success": (16, 1), "misframed": (17, 1), "unknown": (18, 1)}

_QUIET_CYCLES = 100  # watched for stray output after the last frame


@dataclass
class _Beat:
    """One transfer on a stream."""

    data: int
    last: bool
    id: int
    user: int


@dataclass
class _Expected:
    """An output beat, and what is needed to say how another differs from it."""

    beat: _Beat
    frame: str
    values: list[int]
    first_bit: int
    width: int
    patience: int


def _pack(values: Sequence[int], width: int) -> int:
    return sum((value % (1 << width)) << (place * width) for place, value in enumerate(values))


def _user(fields: dict[str, tuple[int, int]], **values: int) -> int:
    return sum(int(value) << fields[name][0] for name, value in values.items())


def _field(word: int, low: int, width: int) -> int:
    return word >> low & ((1 << width) - 1)


class Bench:
    """Drives the two streams of `dut`, and checks every output beat against the model. Start the clock yourself.

    `decoder` is a `Decoder`, or for a core with several codes the list of `Decoder.load_all`. `beat`, `sent_only` and
    `information_only` are the core's hardware options. Each stream pauses in a share `stall` of the cycles, as `seed`
    decides. The decoder counts as hung after `timeout` cycles without output for each iteration.
    """

    def __init__(
        self,
        dut: Any,
        decoder: Decoder | Sequence[Decoder],
        *,
        beat: int | None = None,
        sent_only: bool = False,
        information_only: bool = False,
        stall: float = 0.0,
        seed: int = 1,
        timeout: int | None = None,
    ) -> None:
        if not hasattr(dut, "s_axis_tdata"):
            raise ValueError(
                "this bench drives a decoder's own ports; for a wrapper, use `dmbp cosim` or cocotbext-axi"
            )
        self._dut = dut
        self._decoders = [decoder] if isinstance(decoder, Decoder) else list(decoder)
        if self._decoders[0].memory_bits is None:
            raise ValueError(f"only dmbp, min-sum and rescue have a hardware model, not {self._decoders[0]}")
        if not 0 <= stall < 1:
            raise ValueError(f"stall is {stall}, but must be from 0 to below 1")
        settings = self._decoders[0].settings
        self._llr_bits, self._sum_bits = settings["llr_bits"], settings["sum_bits"]
        self._beat = beat or max(each.code.circulant_size for each in self._decoders)
        for port, width in [(dut.s_axis_tdata, self._llr_bits), (dut.m_axis_tdata, self._sum_bits)]:
            if len(port) != (self._beat * width + 7) // 8 * 8:
                raise ValueError(f"{port._name} has {len(port)} bits, but a beat is {self._beat} values of {width}")
        self._sent_only, self._information_only = sent_only, information_only
        self._stall, self._random, self._timeout = stall, random.Random(seed), timeout
        self._to_send: deque[_Beat] = deque()
        self._expected: deque[_Expected] = deque()
        self._frames = 0

    async def reset(self, cycles: int = 3) -> None:
        """Resets the decoder, and forgets the frames that have not come out. One idle cycle follows, as AXI asks."""
        self._to_send.clear()
        self._expected.clear()
        self._dut.rst_i.value = 1
        self._dut.s_axis_tvalid.value = 0
        self._dut.m_axis_tready.value = 0
        for _ in range(cycles):
            await RisingEdge(self._dut.clk_i)
        self._dut.rst_i.value = 0
        await RisingEdge(self._dut.clk_i)

    def send(
        self,
        frame: Stimulus | ArrayLike,
        *,
        max_iter: int | None = None,
        early_stop: bool = True,
        soft: bool = True,
        code: int = 0,
        fillers: int = 0,
    ) -> None:
        """Queues a frame: n real LLRs, n quantized integers, or a `Stimulus` with its own limits.

        `soft` asks for the sums and not only the bits. `code` is the frame's code number, and `fillers` is for a core
        with `--frame-fillers`.
        """
        decoder, name = self._decoders[code], f"frame {self._frames}"
        if fillers:
            if len(self._dut.s_axis_tuser) <= _REQUEST["fillers"][0]:
                raise ValueError("the core takes no fillers; write it with --frame-fillers")
            settings: dict[str, Any] = {**decoder.settings, "shorten": fillers}
            decoder = Decoder(decoder.code, **settings)
        if isinstance(frame, Stimulus):
            name += f" ({frame.label})"
            max_iter = frame.max_iter
            early_stop = frame.early_stop
            frame = frame.inputs
        inputs, taken = self._inputs(decoder, frame)
        result = decoder.decode(inputs, max_iter=max_iter, early_stop=early_stop)
        assert result.sums is not None
        frame_id, size = self._frames * 109 % 256, decoder.code.stream_column_size  # so a few frames use every bit
        self._frames += 1

        full_run = not early_stop or "no_early_stop" in decoder.settings
        control = _user(_REQUEST, limit=max_iter or 0, full_run=full_run, soft=soft, code=code, fillers=fillers)
        # An input of one bit is a sign alone.
        words = (inputs < 0).astype(int) if self._llr_bits == 1 else inputs
        for _, values in self._beats(words[taken], size):
            self._to_send.append(_Beat(_pack(values, self._llr_bits), False, frame_id, control))
        self._to_send[-1].last = True

        outputs, width = (result.sums, self._sum_bits) if soft else (result.bits, 1)
        status = _user(_STATUS, iterations=int(result.iterations), success=int(result.success))
        cycles = self._timeout or 1000 + 4 * (decoder.code.edges + decoder.code.n)
        patience = int(cycles * (int(result.iterations) + 1) / (1 - self._stall))
        for first_bit, values in self._beats(outputs[: decoder.code.k if self._information_only else None], size):
            beat = _Beat(_pack(values, width), False, frame_id, status)
            self._expected.append(_Expected(beat, name, values, first_bit, width, patience))
        self._expected[-1].beat.last = True

    def _inputs(self, decoder: Decoder, frame: ArrayLike) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The frame as the decoder sees it, and which of its values come in."""
        inputs = np.array(frame)
        if inputs.shape != (decoder.code.n,):
            raise ValueError(f"the frame has the shape {inputs.shape}, but must have {decoder.code.n} values")
        if inputs.dtype.kind == "f":
            inputs = decoder.quantize(inputs)
        half = 1 << (self._llr_bits - 1)
        if inputs.min() < -half or inputs.max() > max(half - 1, 1):
            raise ValueError(f"the inputs are from {inputs.min()} to {inputs.max()}, beyond {self._llr_bits} bits")
        taken = np.ones(len(inputs), dtype=np.bool_)
        if self._sent_only:
            taken[decoder.code.punctured] = False
            inputs[~taken] = 0
        return inputs, taken

    def _beats(self, values: NDArray[Any], size: int) -> list[tuple[int, list[int]]]:
        """The place and the values of each beat. Each block column begins a new one."""
        beats = []
        for column in range(0, len(values), size):
            for first in range(column, column + size, self._beat):
                beats.append((first, values[first : min(first + self._beat, column + size)].tolist()))
        return beats

    async def finish(self) -> None:
        """Runs until every queued frame has come out right, and nothing more follows."""
        if not self._expected:
            raise ValueError("no frame is queued, so nothing would be checked")
        dut, offered, stalled, idle = self._dut, False, False, 0
        while self._expected or idle < _QUIET_CYCLES:
            if not offered and self._to_send and self._random.random() >= self._stall:
                self._offer(self._to_send.popleft())
                offered = True
            ready = self._random.random() >= self._stall
            dut.s_axis_tvalid.value = int(offered)
            dut.m_axis_tready.value = int(ready)
            await RisingEdge(dut.clk_i)

            offered = offered and not self._read(dut.s_axis_tready)
            valid = self._read(dut.m_axis_tvalid)
            if stalled and not valid:
                raise AssertionError(f"{self._place()}: m_axis_tvalid fell before the beat was taken")
            stalled, idle = bool(valid) and not ready, 0 if valid else idle + 1
            if valid:
                self._check()
            if valid and ready:
                self._expected.popleft()
            if self._expected and idle > self._expected[0].patience:
                raise AssertionError(f"{self._place()}: the decoder hangs, with no output for {idle} cycles")
        if offered or self._to_send:
            raise AssertionError("the last frame came out before all of it went in")

    def _offer(self, beat: _Beat) -> None:
        self._dut.s_axis_tdata.value = beat.data
        self._dut.s_axis_tlast.value = int(beat.last)
        self._dut.s_axis_tid.value = beat.id
        self._dut.s_axis_tuser.value = beat.user

    def _place(self) -> str:
        return self._expected[0].frame if self._expected else "after the last frame"

    def _read(self, port: Any) -> int:
        if not port.value.is_resolvable:
            raise AssertionError(f"{self._place()}: {port._name} is {port.value}")
        return int(port.value)

    def _check(self) -> None:
        """Compares the beat on the output stream with the next that is expected."""
        if not self._expected:
            raise AssertionError("there is output after the last frame")
        dut, expected = self._dut, self._expected[0]
        data, user, width = self._read(dut.m_axis_tdata), self._read(dut.m_axis_tuser), expected.width
        pairs = [("m_axis_tid", expected.beat.id, self._read(dut.m_axis_tid))]
        pairs += [(name, _field(expected.beat.user, *place), _field(user, *place)) for name, place in _STATUS.items()]
        pairs += [("m_axis_tlast", int(expected.beat.last), self._read(dut.m_axis_tlast))]
        if data != expected.beat.data:
            for place, value in enumerate(expected.values):
                got, bit = _field(data, place * width, width), expected.first_bit + place
                if width == 1:
                    pairs.append((f"bit {bit}", value, got))
                else:
                    pairs.append((f"the sum of bit {bit}", value, got - (got >> (width - 1) << width)))
            pairs.append(("the unused bits of m_axis_tdata", 0, data >> (len(expected.values) * width)))
        for name, wanted, got in pairs:
            if wanted != got:
                raise AssertionError(f"{expected.frame}, {name}: expected {wanted}, got {got}")
