"""Long calls: other threads, Ctrl-C and progress. Without what is tested, each of these would run for hours."""

import faulthandler
import os
import signal
import threading

import numpy as np
import pytest

import dmbp

DECODER = dmbp.Decoder("array:23:4")
ENDLESS = {
    "simulate": lambda: DECODER.simulate(9, max_frames=1e15),
    "floor": lambda: DECODER.floor(9, accuracy=1e-6, effort=1, max_frames=1e15),
    "decode": lambda: DECODER.decode(np.zeros((50_000, 529), "i2"), max_iter=5000),
    "float": lambda: dmbp.Decoder("array:23:4", decoder="sum-product", max_iter=1000).decode(np.zeros((50_000, 529))),
}


@pytest.fixture(autouse=True)
def end_a_hang():
    faulthandler.dump_traceback_later(120, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()


@pytest.mark.parametrize("name", ENDLESS)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_the_call(name):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ENDLESS[name]()
    signal.signal(signal.SIGINT, before)
    assert DECODER.decode(np.ones(529)).success


def test_progress_is_reported_and_its_exception_ends_the_call():
    def stop_at_a_count(task, fraction, message):
        assert task == "9 dB" and 0 <= fraction <= 1
        if "errors in" in message:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        DECODER.simulate(9, max_frames=1e15, progress=stop_at_a_count)
