from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcbim.detailing.link_layout import lay_out_links

SERIES = [size / 100 for size in (7, 8, 9, 10, 11, 13, 16, 20, 25, 30, 35, 40)]


def uniform_load(length, at_face):
    """Shear falls to nothing at mid-span."""
    return lambda start, end: at_face / max(abs(1 - 2 * start / length), abs(1 - 2 * end / length), 1e-9)


def millimetres(steps):
    return [round(step * 1000) for step in steps]


def test_the_course_series_on_six_metres():
    # The course sets the first spacing by the shear at the face, and looks no further.
    chain = lay_out_links(
        6.0, lambda start, end: 0.115 if min(start, 6 - end) < 1e-6 else 1.0, 0.40, SERIES, caquot=True
    )
    assert millimetres(chain.from_left) == [
        55,
        110,
        110,
        110,
        130,
        130,
        130,
        160,
        160,
        160,
        200,
        200,
        200,
        250,
        250,
        250,
        300,
    ]
    assert (chain.from_right, chain.method) == (chain.from_left, "caquot")


def test_the_series_is_tightened_where_it_would_outrun_the_shear():
    # From 11 cm the series goes to 13 at 0.385 m, where shear allows 11 / (1 − 0.385 / 3) = 12.6.
    chain = lay_out_links(6.0, uniform_load(6.0, 0.11), 0.40, SERIES, caquot=True)
    assert millimetres(chain.from_left[:6]) == [55, 110, 110, 110, 110, 130]
    assert chain.method == "caquot-tightened"


def test_light_shear_gives_the_greatest_spacing_throughout():
    chain = lay_out_links(4.0, uniform_load(4.0, 1.0), 0.335, SERIES, caquot=True)
    assert (millimetres(chain.from_left), chain.method) == ([165, *[330] * 5], "constant")


def test_a_cantilever_repeats_each_value_once_for_each_metre_of_its_length():
    chain = lay_out_links(2.0, lambda start, end: 0.1 / max(1 - start / 2, 1e-9), 0.4, SERIES, True, (None, 0.05))
    assert millimetres(chain.from_left[:7]) == [50, 100, 100, 110, 110, 130, 130]
    assert chain.positions[-1] == pytest.approx(1.95)


@given(st.floats(0.3, 12), st.floats(0.06, 0.6), st.floats(0.15, 0.4), st.floats(0.1, 0.9), st.booleans())
def test_no_spacing_exceeds_what_shear_allows(length, at_face, widest, share, caquot):
    def allowed(start, end):
        hangers = start < share * length + 0.2 and end > share * length - 0.2
        return min(uniform_load(length, at_face)(start, end), 0.08 if hangers else np.inf)

    positions = lay_out_links(length, allowed, widest, SERIES, caquot).positions
    assert 0 < positions[0] <= min(at_face, widest) / 2 + 1e-6
    assert all(0.024 < b - a <= min(allowed(a, b), widest) + 1e-6 for a, b in pairwise(positions))
