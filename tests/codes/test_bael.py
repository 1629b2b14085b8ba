"""Expected values: the course's worked examples, recomputed at full precision, or the hand sums shown."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcbim import Settings
from rcbim.codes import BentSection, Reinforced, bending, make_code
from rcbim.codes.bael import materials

CM2 = 1e-4


def code(**settings):
    return make_code(Settings(**settings))


LAWS = code().laws


def test_the_course_double_section_reaches_both_stress_limits():
    stresses = Reinforced(BentSection(0.30, 0.55, 0.05), 0.6, 34.22e-4, 10.42e-4).stresses(0.300)
    assert stresses == pytest.approx((12.0, 186.7), rel=1e-3)


@pytest.mark.parametrize(
    ("edition", "cracking", "limit"),
    [
        ("bael99", "damaging", 250),
        ("bael99", "very-damaging", 200),
        ("bael91", "damaging", 110 * math.sqrt(1.6 * 2.1)),
        ("bael91", "very-damaging", 90 * math.sqrt(1.6 * 2.1)),
        ("bael99", "non-damaging", None),
    ],
)
def test_steel_stress_limits(edition, cracking, limit):
    assert code(code=edition, cracking=cracking).service.steel_limit == pytest.approx(limit)


def test_uls_tee_with_the_block_in_the_web():
    # Wings: 0.5 × 0.08 × 14.167 = 0.5667 MN at 0.46 m, 0.2607 MN.m. Web: μ = 0.1893 / (0.25 × 0.25 × 14.167)
    # = 0.2138, block 0.2435 d, 0.4312 MN. As = 0.9979 / 434.8.
    steel = bending.uls_steel(0.450, BentSection(0.25, 0.50, 0.05, 0.50, 0.08), LAWS)
    assert steel.tension / CM2 == pytest.approx(22.95, rel=1e-3)


def test_uls_compression_steel():
    # αl = 0.6169, μl = 0.3717: the concrete takes 0.2133 MN.m with 0.6292 MN; the couple is 0.0867 / 0.40.
    steel = bending.uls_steel(0.300, BentSection(0.20, 0.45, 0.05), LAWS)
    assert (steel.tension / CM2, steel.compression / CM2) == pytest.approx((19.46, 4.986), rel=2e-3)


@given(
    moment=st.floats(0.01, 0.6),
    width=st.floats(0.2, 0.5),
    d=st.floats(0.35, 0.8),
    wings=st.sampled_from([0.0, 0.3, 1.0]),
)
def test_strain_compatibility_gives_back_the_moment_that_the_steel_was_sized_for(moment, width, d, wings):
    section = BentSection(width, d, 0.05, wings, 0.10)
    steel = bending.uls_steel(moment, section, LAWS)
    resisted = code().resisting_moment(np.array(steel.tension), steel.compression, section)
    assert resisted == pytest.approx(moment, rel=1e-3)


def test_anchorage():
    # τsu = 0.6 × 1.5² × 2.1 = 2.835 MPa. A 90° bend: χ = 1.874 and χ' = 2.186.
    assert materials.anchorage_length(0.010, 500, 25) == pytest.approx(0.441, rel=1e-3)
    assert materials.hook_equivalent(0.055, math.pi / 2, 0.10) == pytest.approx(2.186 * 0.055 + 0.1874, rel=1e-3)
