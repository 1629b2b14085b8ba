import pytest

from rcbim import Settings
from rcbim.codes import make_code
from rcbim.codes.combinations import combine
from rcbim.design.pad import PadDesign
from rcbim.design.soil import Footing, Step
from rcbim.model.members import Action


def pad(steps, column, G, Q, x=0.0, **settings):
    """Each step is its two sides and the height of its top."""
    made = tuple(Step(((-a / 2, a / 2), (-b / 2, b / 2)), h) for a, b, h in steps)
    weight = 0.025 * steps[0][0] * steps[0][1] * steps[0][2]
    code = make_code(Settings(**settings))
    uls, sls = (combine(Action(G, Q), (Action(), Action()), each) for each in (code.uls_factors, code.sls_factors))
    return PadDesign(Footing(made, column, uls, sls, weight, (x, 0.0)), code)


def test_a_thin_pad_is_designed_in_bending_and_checked_for_punching():
    # Nu = 0.69. M = 0.69 × (2.4 − 0.21)² / (8 × 2.4) = 0.1724; μ = 0.0880; As = 0.1724 / (0.9539 × 0.24 × 434.8).
    design = pad([(2.4, 2.4, 0.30)], (0.3, 0.3), 0.4, 0.1)
    area, rule, _ = design.required_steel(0, (0.06, 0.06))
    assert (rule, area * 1e4) == ("footing-bending", pytest.approx(17.32, rel=2e-3))
    # 0.69 × (1 − 0.9² / 2.4²) against 0.045 × 2.4 × 0.3 × 25 / 1.5.
    punching = next(c for c in design.checks((area, area), (0.06, 0.06)) if c.name == "punching")
    assert (punching.demand, punching.capacity, punching.ok) == (
        pytest.approx(0.593, rel=1e-3),
        pytest.approx(0.54),
        False,
    )


def test_a_low_step_needs_more_steel_than_the_struts():
    # Nu = 1.08, 0.8 m outside the step: M = 1.08 / 2.4 × 0.8² / 2 = 0.144 on d = 0.19; μ = 0.1173, z = 0.1781.
    design = pad([(2.4, 2.4, 0.25), (0.8, 0.8, 0.9)], (0.4, 0.4), 0.8, 0.0)
    area, rule, _ = design.required_steel(0, (0.06, 0.06))
    assert (rule, area * 1e4) == ("footing-bending", pytest.approx(18.59, rel=2e-3))


def test_an_offset_load_presses_on_less_soil():
    # 0.35 MN with its weight, at 0.3 × 0.3 / 0.35 = 0.2571 m: 0.35 / (1.4857 × 2).
    assert pad([(2, 2, 0.5)], (0.3, 0.3), 0.3, 0, x=0.3).footing.pressure()[0] == pytest.approx(0.1178, rel=1e-3)
