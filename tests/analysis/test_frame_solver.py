"""The space frame, against PyNite and against the canopy of the reference texts."""

from itertools import pairwise, product

import numpy as np
import pytest
from Pynite import FEModel3D

from rcbim.analysis.frame.solver import Loading, Member, Restraint, Rigidity, SpaceFrame

UP, EAST = np.array([0.0, 0, 1]), np.array([1.0, 0, 0])
FIXED, PINNED = np.full(6, np.inf), np.array([np.inf, np.inf, np.inf, np.inf, 0, np.inf])


def frame_of(nodes, bars, supports):
    """A bar is its two nodes, its rigidity, and the freedoms that are released."""
    nodes, members = np.array(nodes, dtype=float), []
    for first, second, rigidity, released in bars:
        springs = np.where(np.isin(range(12), released), 0, np.inf)
        up = EAST if (nodes[first, :2] == nodes[second, :2]).all() else UP
        members.append(Member((first, second), nodes[[first, second]], up, rigidity, springs))
    return SpaceFrame(nodes, members, [Restraint(node, nodes[node], held) for node, held in supports.items()])


def test_a_frame_with_releases_and_horizontal_loads_agrees_with_pynite():
    places = list(product((0.0, 5.0, 9.0), (0.0, 4.0), (0.0, 3.0, 6.5)))
    post, beam = Rigidity(32e3, 0.09, 6.75e-4, 6.75e-4, 1e-3, 13e3), Rigidity(32e3, 0.1, 2.1e-3, 3.3e-4, 9e-4, 13e3)
    bars = []
    for i, a in enumerate(places):
        for axis in range(3):
            ahead = [j for j, b in enumerate(places) if b[axis] > a[axis] and np.count_nonzero(np.subtract(a, b)) == 1]
            if ahead and (axis == 2 or a[2]):
                bars.append((i, ahead[0], post if axis == 2 else beam, (10, 11) if axis == 0 and a[0] else ()))
    supports = {i: FIXED if place[0] else PINNED for i, place in enumerate(places) if not place[2]}
    frame, pushed = frame_of(places, bars, supports), places.index((0.0, 0.0, 6.5))
    loaded = [k for k, bar in enumerate(bars) if bar[2] is beam]
    patches = np.array([(k, 0, 0.5, 3.0, 0, 0, -0.05) for k in loaded])
    found = frame.solve(Loading(1, patches, np.array([(pushed, 0, 0.03, 0.02, 0, 0, 0, 0)])))

    # PyNite has y up: x, y, z here are its X, −Z, Y.
    model = FEModel3D()
    model.add_material("concrete", 32e3, 13e3, 0.2, 0)
    for i, (x, y, z) in enumerate(places):
        model.add_node(str(i), x, z, -y)
    for k, (first, second, rigidity, released) in enumerate(bars):
        model.add_section(f"s{k}", rigidity.A, rigidity.Iz, rigidity.Iy, rigidity.J)
        model.add_member(str(k), str(first), str(second), "concrete", f"s{k}")
        model.def_releases(str(k), Ryj=bool(released), Rzj=bool(released))
    for i, held in supports.items():
        model.def_support(str(i), True, True, True, True, True, bool(held[4]))
    for k in loaded:
        model.add_member_dist_load(str(k), "FY", -0.02, -0.02, 0.5, 3.0)
    model.add_node_load(str(pushed), "FX", 0.03)
    model.add_node_load(str(pushed), "FZ", -0.02)
    model.analyze_linear(check_stability=False)

    def theirs(node, *names):
        x, y, z = (getattr(model.nodes[str(node)], name)["Combo 1"] for name in names)
        return x, -z, y

    reactions = [[*theirs(i, "RxnFX", "RxnFY", "RxnFZ"), *theirs(i, "RxnMX", "RxnMY", "RxnMZ")] for i in supports]
    assert found.reactions[..., 0] == pytest.approx(np.array(reactions), rel=1e-3, abs=1e-7)
    assert found.movements[pushed, :3, 0] == pytest.approx(theirs(pushed, "DX", "DY", "DZ"), rel=1e-3)
    for k in loaded:
        moment = -model.members[str(k)].moment("Mz", 2.0)
        assert found.forces(k, np.array([2.0]))[0, 4, 0] == pytest.approx(moment, rel=1e-3, abs=1e-7)


def test_the_three_hinged_truss_of_the_canopy():
    """Five purlins of 12.86 kN and two of half that; the rafters weigh 0.5 kN/m."""
    half, rise, timber = 7.105, 3.6, Rigidity(11e3, 0.08, 2e-3, 1e-4, 1e-4, 700)
    xs = [-half, -5.2, -2.6, 0, 2.6, 5.2, half]
    bars = [(a, b, timber, (10,) * (b == 3)) for a, b in pairwise(range(7))]
    frame = frame_of([(x, 0, rise * (1 - abs(x) / half)) for x in xs], bars, {0: PINNED, 6: PINNED})
    weight = np.array([(k, 0, 0, length, 0, 0, -0.5e-3 * length) for k, length in enumerate(frame.lengths)])
    purlins = np.array([(i, 0, 0, 0, -(6.43 if i in (0, 6) else 12.86) * 1e-3, 0, 0, 0) for i in range(7)])
    thrust, _, upward = frame.solve(Loading(1, weight, purlins)).reactions[0, :3, 0] * 1e3
    assert (upward, thrust) == (pytest.approx(42.56, abs=0.01), pytest.approx(39.5, abs=0.05))


def test_the_steel_post_of_the_canopy_drifts():
    frame = frame_of(
        [(0, 0, 0), (0, 0, 2.683)], [(0, 1, Rigidity(210e3, 6e-3, 62e-6, 2e-5, 3e-7, 81e3), ())], {0: FIXED}
    )
    wind = np.array([(0, 0, 0, 2.683, 0.12e-3 * 2.683, 0, 0)]), np.array([(1, 0, 0.019, 0, 0, 0, 0, 0)])
    assert frame.solve(Loading(1, *wind)).movements[1, 0, 0] * 1e3 == pytest.approx(9.45, abs=0.01)


def test_the_portal_of_the_standard_has_its_stored_reactions_once_its_members_shear():
    """Its W10×30, in kips and inches, with 5/6 of the area in shear as its solver seems to take it."""
    steel = Rigidity(29e3, 8.84, 170, 16.7, 0.6, 11.2e3, 8.84 / 1.2)
    bars = [(0, 1, steel, ()), (1, 2, steel, ()), (3, 2, steel, ())]
    frame = frame_of([(0, 0, 0), (0, 0, 120), (192, 0, 120), (192, 0, 0)], bars, {0: FIXED, 3: FIXED})
    found = frame.solve(Loading(1, np.array([(1, 0, 96, 192, 0, 0, -9.6)]))).reactions[:, [0, 2, 4], 0]
    stored = np.array([(6.33, 10.14, 7.54), (-6.33, 32.57, -4.90)]) / (4.44822, 4.44822, 0.112985)
    assert found == pytest.approx(stored, rel=0.01)
