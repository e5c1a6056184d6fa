"""Arrays of every kind, and refusals that name their cause."""

import numpy as np
import pytest
import scipy.sparse

import dmbp

CODE = dmbp.Code("array:7:3")
DECODER = dmbp.Decoder(CODE, decoder="rescue")
LLR = DECODER.frames(3.0, 24).llr


def test_any_layout_gives_the_same_results():
    expected = DECODER.decode(LLR).sums
    spaced = np.zeros((48, 98))
    spaced[::2, ::2] = LLR
    unaligned = np.frombuffer(b"x" + LLR.tobytes(), offset=1).reshape(LLR.shape)
    for llr in [np.asfortranarray(LLR), spaced[::2, ::2], LLR.astype(">f8"), LLR.astype("f4"), unaligned, LLR.tolist()]:
        assert np.array_equal(DECODER.decode(llr).sums, expected)
    assert np.array_equal(DECODER.decode(LLR[::-1]).sums, expected[::-1])
    for dtype in ["i1", ">i2", "i8"]:
        assert np.array_equal(DECODER.decode(DECODER.quantize(LLR).astype(dtype)).sums, expected)


@pytest.mark.parametrize("shape", [(), (0,), (1,), (2, 3, 4)])
def test_results_have_the_shape_of_the_frames(shape):
    result = DECODER.decode(LLR[: int(np.prod(shape))].reshape(*shape, 49))
    assert result.bits.shape == result.sums.shape == (*shape, 49)
    assert result.iterations.shape == result.success.shape == shape
    assert CODE.encode(np.zeros((*shape, CODE.k))).shape == (*shape, 49)


def test_integers_that_do_not_fit_give_a_warning(recwarn):
    decoder = dmbp.Decoder(CODE, llr_bits=5)
    decoder.decode(np.resize([-16, 15], CODE.n))
    assert not recwarn
    for value in [-17, 16]:
        with pytest.warns(UserWarning, match="do not fit 5 bits"):
            decoder.decode(np.full(CODE.n, value))


@pytest.mark.filterwarnings("ignore:llr holds integers")
def test_wide_integers_saturate_and_do_not_wrap():
    assert DECODER.decode(np.full(49, 1 << 16)).success


def test_a_frame_may_have_its_own_limits():
    assert set(DECODER.decode(LLR, max_iter=3, early_stop=False).iterations) == {3}


def test_the_encoder_satisfies_the_matrix():
    information = np.random.default_rng(1).integers(0, 2, (5, CODE.k))
    words = CODE.encode(information)
    assert not np.any(words.astype(int) @ CODE.matrix().T % 2) and CODE.is_codeword(words).all()
    assert np.array_equal(words[:, CODE.information_positions], information)
    assert set((1 - 2 * words).ravel()) == {-1, 1}


def test_a_code_comes_from_any_matrix(tmp_path):
    matrix = CODE.matrix()
    CODE.save(tmp_path / "code.alist")
    shifts = dmbp.Code.from_shifts(np.outer(range(3), range(7)) % 7, 7)
    forms = [
        matrix,
        matrix.astype(bool),
        matrix.tolist(),
        scipy.sparse.csc_array(matrix * 1.0),
        tmp_path / "code.alist",
    ]
    for code in [*map(dmbp.Code, forms), shifts]:
        assert (code.checks(), code.circulant_size) == (CODE.checks(), 7)
    assert dmbp.Code(matrix, circulant=1, puncture="0-2").punctured.tolist() == [0, 1, 2]
    with pytest.warns(UserWarning, match="transposed"):
        dmbp.Code(matrix.T)


def test_settings_go_back_in_and_through_a_file(root):
    decoder = dmbp.Decoder(CODE, z="13/32", llr_scale=1.5, scale=np.int64(9), channel="flash", thresholds=[0.3])
    assert (decoder.settings["z"], decoder.settings["llr_scale"], decoder.settings["reads"]) == (0.40625, 1.5, 3)
    decoder.save("design.toml")
    assert dmbp.Decoder(CODE, **decoder.settings).settings == dmbp.Decoder.load("design.toml").settings
    assert dmbp.Decoder.load("design.toml", sum_bits=12).settings == decoder.settings | {"sum_bits": 12}
    assert dmbp.Decoder(CODE, design=root / "designs/mackay-bsc.toml").settings["msg_bits"] == 7


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: dmbp.Code("missing.alist"), FileNotFoundError, "missing.alist: no such file"),
        (lambda: dmbp.Code(__file__), ValueError, "test_arrays.py"),
        (lambda: dmbp.Code("array:7:3", circulent=7), ValueError, "circulent is not a setting"),
        (lambda: dmbp.Code([[0, 3, -1]]), ValueError, "from_shifts"),
        (lambda: dmbp.Code(np.zeros((2, 4))), ValueError, "no ones"),
        (lambda: dmbp.Code(7), TypeError, "a name, a path"),
        (lambda: dmbp.Code.from_shifts([[0, 9]], 7), ValueError, "the shift 9"),
        (lambda: dmbp.Decoder(CODE, msg_bit=6), ValueError, "msg_bit is not a setting"),
        (lambda: dmbp.Decoder("chosen.toml"), ValueError, "use Decoder.load"),
        (lambda: dmbp.Decoder(CODE, msg_bits=40), ValueError, "msg-bits is 40"),
        (lambda: dmbp.Decoder(CODE, msg_bits=6.5), ValueError, "msg-bits = 6.5"),
        (lambda: dmbp.Decoder(CODE, z=float("nan")), ValueError, "not a finite number"),
        (lambda: dmbp.Decoder(CODE, decoder="rescu"), ValueError, "unknown decoder"),
        (lambda: DECODER.decode(LLR.T), ValueError, "transpose"),
        (lambda: DECODER.decode(np.full(49, np.nan)), ValueError, "bit 0 of frame 0 is NaN"),
        (lambda: DECODER.decode(LLR > 0), TypeError, "no sign"),
        (lambda: DECODER.decode(LLR * 1j), TypeError, "complex"),
        (lambda: DECODER.decode(LLR, quantized=True), ValueError, "are whole"),
        (lambda: DECODER.decode(LLR, max_iter=0), ValueError, "max_iter is 0"),
        (lambda: dmbp.Decoder(CODE, decoder="dc").decode(LLR, max_iter=2), ValueError, "the decoder is dc"),
        (lambda: CODE.encode(np.full(CODE.k, 2)), ValueError, "0 or 1"),
        (lambda: DECODER.simulate(99), ValueError, "from -30 to 40"),
        (lambda: DECODER.frames(3, 1e15), ValueError, "too many"),
        (lambda: dmbp.Decoder(CODE, modulation="qam16").floor(9), ValueError, "qam16"),
        (lambda: DECODER.write_vectors("set", llr=np.full(49, 99)), ValueError, "does not fit"),
        (lambda: DECODER.write_rtl(f"{__file__}/rtl"), OSError, "cannot write"),
    ],
)
def test_a_refusal_names_its_cause(call, kind, words):
    with pytest.raises(kind, match=words):
        call()
