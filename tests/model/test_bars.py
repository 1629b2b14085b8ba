import math

import pytest

from rcbim import RcbimError, Settings
from rcbim.codes import make_code
from rcbim.detailing import shapes

CODE = make_code(Settings())


def test_a_bend_shortens_the_sum_of_the_outside_legs():
    # 400 and 600 outside, 12 mm on a mandrel of 48: the sum less 0.429 r + 1.215 φ.
    bar = shapes.through(0.012, ((0, 0.394), (0, 0), (0.594, 0)), 0.030)
    assert bar.outside_lengths == pytest.approx((0.400, 0.600))
    assert bar.mandrel == pytest.approx(0.048)
    assert bar.cut_length == pytest.approx(1 - 0.429 * 0.024 - 1.215 * 0.012, abs=2e-5)
    assert bar.mass_kg == pytest.approx(0.888 * bar.cut_length, rel=1e-3)


def test_a_cadre_has_its_outside_size_and_its_ends_pass_each_other():
    cadre = shapes.cadre(0.14, 0.34, 0.006, CODE)
    assert cadre.outside_lengths[1:5] == pytest.approx((0.14, 0.34, 0.14, 0.34), abs=1e-4)
    # Four straights, three quarter bends, two of 135° on a radius of 15, and two tails of 60.
    assert cadre.cut_length == pytest.approx(2 * (0.104 + 0.304) + 3 * math.pi * 0.015 + 0.12, abs=1e-4)
    assert cadre.corners[-1][2] - cadre.corners[0][2] >= 0.006


def test_a_bar_laid_the_other_way_round_is_the_same_bar():
    left, right = (shapes.through(0.01, p, 0.055) for p in (((0, 0.2), (0, 0), (3, 0)), ((0, 0), (3, 0), (3, -0.2))))
    z_shaped, u_shaped = (shapes.through(0.01, ((0, 0.2), (0, 0), (3, 0), (3, y)), 0.055) for y in (-0.2, 0.2))
    assert left.key == right.key
    assert z_shaped.key != u_shaped.key


@pytest.mark.parametrize(
    "setting",
    [{"code": "aci"}, {"cover_mm": 0.03}, {"soil_sls_MPa": 200}, {"fck_MPa": "25"}, {"caquot_series_cm": [9, 7]}],
)
def test_an_impossible_setting_is_refused_by_name(setting):
    with pytest.raises(RcbimError, match=next(iter(setting))):
        Settings(**setting)
