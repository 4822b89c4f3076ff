import pickle
import tracemalloc

import numpy as np
import pytest
from conftest import noisy

import polarperm

FIELDS = ["message", "metric", "winner", "runs", "penalty", "crc_ok", "rnti"]


def assert_same(found, expected):
    for field in FIELDS:
        np.testing.assert_array_equal(getattr(found, field), getattr(expected, field), field, strict=True)


def test_the_papers_example_gives_its_word_and_metric():
    spec = "code = { n = 8, frozen = [0, 1, 2, 4] }\nensemble.layers = [[0, 1, 2], [0, 2, 1]]"
    design, llrs = polarperm.Design.from_toml(spec), [-3.42, 2.97, 3.16, 1.45, 1.01, 0.32, 2.00, -6.12]
    result = design.decode(llrs, decoder="float")
    assert (result.message.tolist(), result.winner, result.crc_ok, result.penalty) == (
        [0, 1, 1, 1],
        1,
        None,
        None,
    )
    assert result.metric == pytest.approx(-2.46) and result.metric.shape == ()
    assert design.quantize(llrs).tolist() == [-7, 6, 6, 3, 2, 1, 4, -12]
    assert design.decode(llrs).penalty == 5
    assert design.encode(result.message).tolist() == [1, 0, 0, 1, 1, 0, 0, 1]


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f4", ">f8", "g", "i1", "i2", ">i2", "i4", "i8", "u1", "u8"])
def test_any_real_dtype_decodes_as_its_values_do(design, dtype):
    llrs = noisy(design, (70,))[1]
    llrs = (abs(llrs) if "u" in dtype else llrs).astype(dtype)
    assert_same(design.decode(llrs), design.decode(llrs.astype(float)))
    np.testing.assert_array_equal(design.quantize(llrs), design.quantize(llrs.astype(float)))


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "layout",
    [
        np.asfortranarray,
        lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
        lambda array: array[::-1, :, ::-1].copy()[::-1, :, ::-1],
        lambda array: array.swapaxes(0, 1).copy().swapaxes(0, 1),
        unaligned,
        np.ndarray.tolist,
    ],
)
def test_memory_order_and_leading_shape_change_nothing(design, layout):
    messages, llrs = noisy(design, (3, 45))
    flat, shaped = design.decode(llrs.reshape(-1, design.e)), design.decode(layout(llrs))
    assert (shaped.message.shape, shaped.message.dtype, shaped.metric.shape) == (
        (3, 45, design.k),
        np.uint8,
        (3, 45),
    )
    np.testing.assert_array_equal(shaped.message.reshape(-1, design.k), flat.message)
    np.testing.assert_array_equal(shaped.metric.ravel(), flat.metric)
    np.testing.assert_array_equal(design.quantize(layout(llrs)), design.quantize(llrs), strict=True)
    np.testing.assert_array_equal(design.encode(layout(messages)), design.encode(messages == 1), strict=True)


@pytest.mark.parametrize("decoder", ["fixed", "float", "sc", "scl4"])
def test_threads_change_nothing_and_a_clean_frame_is_decoded(design, decoder):
    messages, llrs = noisy(design, (300,), sigma=0.5)
    result = design.decode(llrs, decoder, threads=3)
    assert_same(result, design.decode(llrs, decoder, threads=1))
    assert (result.message == messages).all(axis=1).mean() > 0.9
    certain = np.where(design.encode(messages[:5]), -np.inf, np.inf)
    np.testing.assert_array_equal(design.decode(certain, decoder).message, messages[:5])


def test_quantised_values_decode_as_their_llrs_and_are_clipped(dci):
    llrs = noisy(dci, (9,))[1]
    llrs[:, 0] = 1e9
    channel = dci.quantize(llrs)
    wide = np.where(channel == 127, 2**16, channel.astype(int))
    for values in [channel, wide, wide.astype(float)]:
        assert_same(dci.decode(values, quantized=True), dci.decode(llrs))
    assert_same(dci.decode(channel, "float", quantized=True), dci.decode(channel / 8, "float"))


@pytest.mark.parametrize("leading", [(0,), (2, 0), (0, 3)])
def test_an_empty_batch_gives_an_empty_result(dci, leading):
    result = dci.decode(np.empty((*leading, dci.e)))
    assert (result.message.shape, result.crc_ok.shape, result.runs.shape) == (
        (*leading, dci.k),
        leading,
        leading,
    )
    assert dci.encode(np.empty((*leading, dci.k))).shape == (*leading, dci.e)
    assert dci.decode([]).message.shape == (0, dci.k) and dci.quantize([]).shape == (0,)


def spoilt(shape, place, value, dtype=float):
    array = np.ones(shape, dtype)
    array[place] = value
    return array


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda d: d.decode(np.ones((5, 60))), ValueError, r"shape \(5, 60\).* e = 61 values$"),
        (lambda d: d.decode(np.ones((61, 5))), ValueError, "transpose it"),
        (lambda d: d.decode(1.0), ValueError, r"shape \(\)"),
        (lambda d: d.decode([[1.0], [1.0, 2.0]]), ValueError, "llrs is no array"),
        (lambda d: d.encode(np.ones(13)), ValueError, "a = 12"),
        (lambda d: d.decode(np.ones(61, complex)), TypeError, "llrs is complex"),
        (lambda d: d.quantize(np.ones(61, bool)), TypeError, "dtype is bool"),
        (lambda d: d.encode("101"), TypeError, "messages must hold real numbers"),
        (lambda d: d.decode(None), TypeError, "dtype is object"),
        (lambda d: d.decode(np.ma.masked_equal(np.arange(61), 3)), ValueError, "masked"),
        (lambda d: d.decode(spoilt((2, 99, 61), (1, 98, 7), np.nan)), ValueError, r"llrs\[1, 98, 7\] is NaN"),
        (lambda d: d.decode(spoilt(61, 60, np.nan, "f4"), "scl2"), ValueError, r"llrs\[60\] is NaN"),
        (lambda d: d.quantize(spoilt((4, 3), (2, 1), np.nan).T), ValueError, r"llrs\[1, 2\] is NaN"),
        (lambda d: d.decode(spoilt(61, 4, 0.5), quantized=True), ValueError, r"llrs\[4\] is 0.5, but"),
        (
            lambda d: d.encode(spoilt((99, 12), (70, 3), 256, int)),
            ValueError,
            r"messages\[70, 3\] is 256, but",
        ),
        (lambda d: d.encode(spoilt(12, 0, np.nan)), ValueError, r"messages\[0\] is NaN, but"),
        (lambda d: d.decode([], "scl65"), ValueError, '"scl65" is no decoder'),
        (lambda d: d.decode([], threads=0), ValueError, "threads must be from 1"),
        (lambda d: d.for_control(-1), ValueError, "64 bits"),
        (lambda d: d.for_control(1 << 64), ValueError, "64 bits"),
        (lambda d: d.for_control(0), ValueError, "not a link of this decoder"),
        (lambda d: polarperm.Design("spec.toml"), TypeError, "Design.load"),
        (lambda d: polarperm.Design.load("no such spec.toml"), FileNotFoundError, "no such spec.toml"),
    ],
)
def test_bad_input_is_named_with_its_place(dci, call, error, message):
    with pytest.raises(error, match=message):
        call(dci)


def test_a_wide_control_word_lists_its_rntis():
    design = polarperm.Design.from_toml("code.link = 'bch'\nhardware.rntis = 3")
    word = 108 | 0x4601 << 16 | 40 << 32 | 1 << 44 | 7 << 64 | 0xFFFE << 80
    assert design.for_control(word).inspect()["rntis"] == [0x4601, 7, 0xFFFE]
    assert design.for_control(word | 1 << 46).inspect()["rntis"] == "any"
    with pytest.raises(ValueError, match="96 bits"):
        design.for_control(word | 1 << 96)


def test_a_converted_batch_is_never_copied_whole():
    design = polarperm.Design.from_toml("code = { n = 256, k = 1 }\nensemble.size = 1")
    llrs = np.broadcast_to(np.ones(256, np.int64), (250, 100, 256))
    tracemalloc.start()
    result = design.decode(llrs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not result.message.any() and peak < 0.8 * llrs.nbytes


def test_a_design_survives_pickling(design):
    llrs = noisy(design, (20,))[1]
    assert_same(pickle.loads(pickle.dumps(design)).decode(llrs), design.decode(llrs))


def test_a_doubtful_spec_warns():
    with pytest.warns(UserWarning, match="one_based = true"):
        polarperm.Design.from_toml("code = { n = 8, frozen = [1, 2, 3, 5] }")


@pytest.mark.parametrize("decoder", ["fixed", "float", "sc", "scl8"])
def test_one_decoding_tells_the_rntis_apart(decoder):
    def dci(rnti):
        return polarperm.Design.from_toml(f"code = {{ link = 'dci', a = 40, e = 108, rnti = {rnti} }}")

    rntis = [0x4601, 0xFFFF, 9]
    llrs = [4.0 - 8.0 * dci(rnti).encode(np.arange(40) % 3 == 0) for rnti in rntis]
    for listened, accepted in [("[0xffff, 0x4601]", [True, True, False]), ("'any'", [True] * 3)]:
        result = dci(listened).decode(llrs, decoder)
        assert result.crc_ok.tolist() == accepted
        assert result.rnti[accepted].tolist() == rntis[: sum(accepted)]


def test_llrs_that_do_not_fit_the_port_draw_one_warning_with_a_gain_that_does(recwarn):
    spec = "code = { link = 'dci', a = 40, e = 108 }\n"
    design = polarperm.Design.from_toml(spec)
    llrs = 1e-3 * np.random.default_rng(1).normal(4.0 - 8.0 * design.encode(np.ones((5, 40))))
    assert not design.decode(llrs).crc_ok.any()
    design.decode(llrs)
    (warning,) = recwarn
    gain = str(warning.message).split("; raise ")[1].replace(" to ", " = ")
    assert polarperm.Design.from_toml(spec + gain).decode(llrs).crc_ok.all()
    assert len(recwarn) == 1
