"""The arithmetic, against fxpmath and against Python's unbounded integers."""

from fractions import Fraction
from math import isqrt

import numpy as np
import pytest
from fxpmath import Fxp
from hypothesis import given
from hypothesis import strategies as st

from fxmodel.fixed.reciprocal import reciprocal
from fxmodel.fixed.square_root import square_root
from fxmodel.vectors.store import hex_lines
from fxmodel.words.arithmetic import Format, bit_length, narrow, round_shift
from fxmodel.words.packing import pack, unpack


def codes_of(word):
    return st.integers(word.lowest, word.highest)


def narrowed_by_fxpmath(codes, source, target):
    wide = Fxp(codes, True, source.bits, source.fraction, raw=True)
    modes = {"rounding": "around", "overflow": "saturate"}
    return Fxp(wide.get_val(), True, target.bits, target.fraction, **modes).val


@pytest.mark.parametrize("target", [Format(4, 2), Format(8, 0), Format(3, 5), Format(12, 7)])
def test_narrowing_matches_fxpmath_for_every_code(target):
    source = Format(10, 5)
    codes = np.arange(source.lowest, source.highest + 1)
    narrowed, saturated = narrow(codes[None], source, target)
    assert np.array_equal(narrowed[0], narrowed_by_fxpmath(codes, source, target))
    assert np.array_equal(saturated, narrowed[0] != np.rint(codes * source.step / target.step))


@given(st.data(), st.integers(12, 50), st.integers(0, 11), st.integers(2, 24))
def test_wide_narrowing_matches_fxpmath(data, bits, dropped, target_bits):
    source, target = Format(bits, 11), Format(target_bits, 11 - dropped)
    codes = np.array(data.draw(st.lists(codes_of(source), min_size=1, max_size=8)))
    narrowed, _ = narrow(codes[None], source, target)
    assert np.array_equal(narrowed[0], narrowed_by_fxpmath(codes, source, target))


@given(codes_of(Format(63)), st.integers(0, 61))
def test_rounding_is_exact_where_floats_are_not(code, shift):
    assert round_shift(np.array([code]), shift)[0] == round(Fraction(code, 1 << shift))


def test_rounding_has_no_bias():
    codes = np.arange(0, 1024)
    assert np.sum((round_shift(codes, 4) << 4) - codes) == 0
    assert np.array_equal(round_shift(-codes, 4), -round_shift(codes, 4))


def test_the_quantiser_rounds_ties_to_even_and_reports_clipping():
    codes, clipped = Format(8, 7).quantise(np.array([0.5, 1.5, -0.5, -128, 127.5, 1e308]) / 128)
    assert codes.tolist() == [0, 2, 0, -128, 127, 127]
    assert clipped.tolist() == [False, False, False, False, True, True]


@given(st.integers(0, 2**63 - 1))
def test_bit_length(code):
    assert bit_length(np.array([code]))[0] == code.bit_length()


@given(st.data(), st.integers(9, 29))
def test_the_square_root_is_the_nearest(data, fraction):
    radicand = data.draw(st.integers(-(1 << fraction), 1 << fraction))
    nearest = (isqrt(max(radicand, 0) << (fraction + 2)) + 1) // 2
    assert square_root(np.array([radicand]), fraction)[0] == nearest


@given(st.data(), st.integers(9, 29), st.integers(6, 26))
def test_the_reciprocal_is_the_nearest(data, fraction, result_fraction):
    operand = data.draw(st.integers(1 << (fraction - 3), 1 << fraction))
    nearest = round(Fraction(1 << (fraction + result_fraction), operand))
    assert reciprocal(np.array([operand]), fraction, result_fraction)[0] == nearest


def test_the_reciprocal_of_too_little_is_zero():
    assert reciprocal(np.array([-5, 0, 127, 128]), 10, 8).tolist() == [0, 0, 0, 8 << 8]


@given(st.data(), st.lists(st.builds(Format, st.integers(1, 62), signed=st.booleans()), min_size=1))
def test_packing_round_trips_and_is_what_vector_files_hold(data, formats):
    codes = [data.draw(codes_of(word)) for word in formats]
    word = pack(codes, formats)
    assert unpack(word, formats) == codes
    assert int(hex_lines(np.array(codes)[:, None], dict(enumerate(formats))), 16) == word
