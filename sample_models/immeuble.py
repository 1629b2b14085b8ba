"""The sample: a block of flats of three storeys (R+2). `python -m sample_models.immeuble` writes immeuble.ifc.

Three bays by two on pads, with a balcony on cantilevers to the south and a round column at the entrance.
The east gable is a wall on a strip footing. The north-west column stands on a cap over two timber piles.
"""

import math
from itertools import pairwise, product
from pathlib import Path

from sample_models.builder import Builder, Point, rectangle

XS = {"1": 0.0, "2": 4.5, "3": 9.5, "4": 14.5}
YS = {"A": 0.0, "B": 5.0, "C": 9.5}
STOREYS = {"RDC": 0.0, "R+1": 3.06, "R+2": 6.12, "Terrasse": 9.18}
FOOTING_TOP = -0.9
SLAB = 0.16
BALCONY = -1.5
GABLE = XS["4"]
STAIR_BAY = 6.8
"""The y of the beam that closes the stairwell, between lines 3 and 4."""
BLOCKS = "Maçonnerie d'agglos creux"

PADS = {"A1": 1.5, "A2": 1.9, "A3": 1.9, "B1": 1.7, "B2": 2.1, "B3": 2.1, "C2": 1.7, "C3": 1.7}


def build(schema: str = "IFC4", unit: str = "mm", site: Point = (0, 0, 0, 0)) -> Builder:
    model = Builder("Immeuble R+2", schema, unit, site)
    _foundations(model)
    for (name, bottom), (above, top) in pairwise(STOREYS.items()):
        model.storey(name, bottom)
        _uprights(model, name, bottom, top)
        _floor(model, name, top, is_roof=above == "Terrasse")
        if above != "Terrasse":
            _stair(model, name, bottom, top)
    model.storey("Terrasse", STOREYS["Terrasse"])
    corners = rectangle(-0.05, -0.05, GABLE + 0.05, YS["C"] + 0.05)
    for start, end in pairwise([*corners, corners[0]]):
        model.wall("Acrotère", start, end, 0.1, (STOREYS["Terrasse"], STOREYS["Terrasse"] + 0.6), BLOCKS, False)
    return model


def _foundations(model: Builder) -> None:
    model.storey("Fondations", FOOTING_TOP)
    for name, side in PADS.items():
        height = 0.55 if side > 2 else 0.5 if side > 1.8 else 0.45
        model.pad(f"Semelle {name}", (XS[name[1]], YS[name[0]]), (side, side, height), FOOTING_TOP)
    model.pad("Semelle filante", (GABLE, YS["C"] / 2), (0.9, YS["C"] + 0.8, 0.3), FOOTING_TOP, "STRIP_FOOTING")
    model.pad("Semelle sur deux pieux", (0, YS["C"]), (2.1, 0.7, 0.7), FOOTING_TOP, "PILE_CAP")
    for x in (-0.65, 0.65):
        shaft = model.box((x, YS["C"]), (0.4,), FOOTING_TOP - 8.7, FOOTING_TOP - 0.7)
        model.element("IfcPile", "Pieu Ø40", [shaft], "Bois")
    for row in "AC":
        model.beam(f"Longrine {row}", (-0.125, YS[row]), (GABLE - 0.1, YS[row]), (0.2, 0.4), 0)
    model.beam("Longrine 1", (0, 0), (0, YS["C"]), (0.2, 0.4), 0)
    model.slab("Dallage sur terre-plein", rectangle(0.1, 0.1, GABLE - 0.1, YS["C"] - 0.1), 0.13, 0)


def _uprights(model: Builder, storey: str, bottom: float, top: float) -> None:
    foot = FOOTING_TOP if storey == "RDC" else bottom
    for row, line in product(YS, "123"):
        size = (0.3, 0.3) if row == "B" and line != "1" and storey == "RDC" else (0.25, 0.25)
        entrance = (row, line, storey) == ("A", "2", "RDC")
        model.column(f"Poteau {row}{line} {storey}", (XS[line], YS[row]), (0.35,) if entrance else size, foot, top)
    model.wall(f"Voile pignon {storey}", (GABLE, -0.125), (GABLE, YS["C"] + 0.125), 0.2, (foot, top))
    for row, (left, right) in product("AC", pairwise(XS.values())):
        # The entrance and the balcony doors are left open.
        if row == "C" or left != XS["2"]:
            start, end = (left + 0.18, YS[row]), (right - 0.18, YS[row])
            model.wall(f"Façade {row} {storey}", start, end, 0.15, (bottom, top - 0.4), BLOCKS, False)
    for south, north in pairwise(YS.values()):
        model.wall(
            f"Façade 1 {storey}", (0, south + 0.125), (0, north - 0.125), 0.15, (bottom, top - 0.45), BLOCKS, False
        )


def _floor(model: Builder, storey: str, top: float, is_roof: bool) -> None:
    for row, y in YS.items():
        for (line, left), (_, right) in pairwise(XS.items()):
            size = (0.25, 0.45) if row == "B" else (0.2, 0.4)
            model.beam(f"Poutre {row}{line} {storey}", (left, y), (right, y), size, top)
    for line in "123":
        south = BALCONY if line != "1" and not is_roof else 0
        model.beam(f"Poutre {line} {storey}", (XS[line], south), (XS[line], YS["C"]), (0.2, 0.45), top)
    outline = rectangle(-0.125, -0.125, GABLE + 0.1, YS["C"] + 0.125)
    if is_roof:
        model.slab("Dalle terrasse", outline, SLAB, top)
        return
    left, right = XS["2"] - 0.1, XS["3"] + 0.1
    outline[1:1] = [(left, -0.125), (left, BALCONY), (right, BALCONY), (right, -0.125)]
    model.beam(f"Poutre de rive balcon {storey}", (left, BALCONY + 0.1), (right, BALCONY + 0.1), (0.2, 0.35), top)
    model.beam(f"Chevêtre {storey}", (XS["3"], STAIR_BAY), (GABLE, STAIR_BAY), (0.2, 0.4), top)
    model.beam(f"Poutre palière {storey}", (10.86, STAIR_BAY), (10.86, YS["C"]), (0.2, 0.45), top)
    well = rectangle(10.96, STAIR_BAY + 0.1, GABLE - 0.1, YS["C"] - 0.1)
    model.slab(f"Plancher haut {storey}", outline, SLAB, top, [well])


def _stair(model: Builder, storey: str, bottom: float, top: float) -> None:
    """Two flights of nine 17 cm risers, round a landing that is cast into the gable."""
    riser, going, start = (top - bottom) / 18, 0.28, 10.96
    middle, landing, slope = (bottom + top) / 2, start + 8 * going, riser / going
    south, north, waist, slab = STAIR_BAY + 0.1, YS["C"] - 0.1, 0.16 * math.hypot(1, slope), 0.16
    past_kink = landing + (riser + waist - slab) / slope

    def steps(x: float, way: int, z: float) -> list[Point]:
        return [(x + way * going * i, z + riser * (i + up)) for i in range(9) for up in (0, 1)]

    # The first flight of all stands on the ground slab; the others start from the side of a beam.
    foot = [(start + waist / slope, bottom)] if storey == "RDC" else [(start, bottom - waist)]
    first = [*steps(start, 1, bottom), (past_kink, middle), (past_kink, middle - slab), *foot]
    second = [*steps(landing, -1, middle)[:-1], (start, top - riser - waist)]
    second += [(landing - (waist - slab) / slope, middle - slab), (landing, middle - slab)]
    model.element("IfcStairFlight", f"Volée 1 {storey}", [model.side_view(first, south, south + 1.2)])
    model.element("IfcStairFlight", f"Volée 2 {storey}", [model.side_view(second, north - 1.2, north)])
    outline = [(past_kink, south), (GABLE - 0.1, south), (GABLE - 0.1, north), (landing, north)]
    outline += [(landing, south + 1.2), (past_kink, south + 1.2)]
    model.element("IfcSlab", f"Palier {storey}", [model.prism(outline, middle - slab, middle)], predefined="LANDING")


if __name__ == "__main__":
    print(build().write(Path(__file__).with_suffix(".ifc")))
