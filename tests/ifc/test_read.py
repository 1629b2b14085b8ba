import math
from itertools import pairwise

import pytest

from rcbim import Settings, pipeline
from sample_models.builder import Builder, rectangle


def inspect(model):
    return pipeline.inspect(model, Settings())[0]


def only(model):
    (element,) = inspect(model.model).elements
    return element


def hull(rings):
    """The faces of a solid through level rings of (x, y, z), each anticlockwise."""
    sides = [[low[i - 1], low[i], high[i], high[i - 1]] for low, high in pairwise(rings) for i in range(len(rings[0]))]
    return [rings[0][::-1], *sides, rings[-1]]


def ring(outline, z):
    return [(x, y, z) for x, y in outline]


BOX = hull([ring(rectangle(0, 0, 0.3, 0.4), z) for z in (0, 3)])
ENCODINGS = {
    "profile": lambda m: [m.box((7, 3), (0.3, 0.4), 0, 3, turn=0.6)],
    "outline": lambda m: [m.prism([(0, 0), (0.15, 0), (0.3, 0), (0.3, 0.4), (0, 0.4)], 0, 3)],
    "extruded sideways": lambda m: [m.side_view(rectangle(0, 0, 0.3, 3), 0, 0.4)],
    "brep": lambda m: [m.faces(BOX)],
    "surface model": lambda m: [m.faces(BOX, closed=False)],
    "faces turned any way": lambda m: [m.faces([f[:: (-1) ** i] for i, f in enumerate(BOX)], closed=False)],
    "overlapping solids": lambda m: [m.box((0, 0), (0.3, 0.4), *heights) for heights in ((0, 2), (1, 3))],
}


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "mm"), ("IFC4", "ft"), ("IFC4X3", "m")])
def test_a_rectangular_column_however_it_is_encoded(encoding, schema, unit):
    model = Builder(schema=schema, unit=unit)
    model.element("IfcColumn", "column", ENCODINGS[encoding](model))
    column = only(model)
    assert sorted((column.prism.section.size_x, column.prism.section.size_y)) == [0.3, 0.4]
    assert (column.prism.height, column.solid.volume, column.obstacle) == (3, pytest.approx(0.36), None)


def test_a_faceted_round_column():
    model = Builder()
    outline = [(0.2 * math.cos(i * math.tau / 16), 0.2 * math.sin(i * math.tau / 16)) for i in range(16)]
    model.element("IfcColumn", "column", [model.prism(outline, 0, 3)])
    assert str(only(model).prism.section) == "Ø400"


def test_a_tapered_pad_has_the_volume_of_its_frustum():
    model = Builder()
    rings = [ring(rectangle(-a, -a, a, a), z) for a, z in ((1, 0), (1, 0.25), (0.2, 0.65))]
    model.element("IfcSlab", "x", [model.faces(hull(rings))], predefined="BASESLAB")
    pad = only(model)
    assert (pad.kind, pad.evidence[-1]) == ("footing", "tapered pad 2000×2000×650")
    assert pad.solid.volume == pytest.approx(1 + 0.4 / 3 * (4 + 0.16 + 0.8), rel=0.002)


SHAPES = {
    "Z column": (
        "IfcColumn",
        lambda m: m.prism(
            [(0, 0), (0.5, 0), (0.5, 0.6), (0.8, 0.6), (0.8, 0.8), (0.3, 0.8), (0.3, 0.2), (0, 0.2)], 0, 3
        ),
        "not a solid rectangle",
    ),
    "leaning column": ("IfcColumn", lambda m: m.side_view([(0, 0), (0.3, 0), (0.9, 3), (0.6, 3)], 0, 0.3), "leans"),
    "bent beam": ("IfcBeam", lambda m: m.prism([(0, 0), (3, 1), (6, 0), (6, 0.2), (3, 1.2), (0, 0.2)], 0, 0.4), "bent"),
    "raft": ("IfcFooting", lambda m: m.box((0, 0), (9, 7), 0, 0.3), "raft"),
    "round pad": ("IfcFooting", lambda m: m.box((0, 0), (1.5,), 0, 0.4), "rectangle"),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_outside_the_methods_is_named_as_such(name):
    ifc_class, make, word = SHAPES[name]
    model = Builder()
    model.element(ifc_class, "x", [make(model)])
    assert word in only(model).obstacle


@pytest.mark.parametrize(
    ("ifc_class", "name", "size", "height", "kind"),
    [
        ("IfcBeam", "x", (0.3, 0.3), 3, "column"),
        ("IfcBuildingElementProxy", "Poutre 12", (5, 0.2), 0.4, "beam"),
        ("IfcWall", "Semelle filante", (5, 0.5), 0.3, "footing"),
        ("IfcWall", "Mur sur semelle", (5, 0.2), 2.5, "wall"),
        ("IfcFooting", "x", (0.4,), 8, "pile"),
        ("IfcSlab", "Zapata Z1", (1.5, 1.5), 0.4, "footing"),
    ],
)
def test_geometry_and_names_correct_the_class(ifc_class, name, size, height, kind):
    model = Builder()
    model.element(ifc_class, name, [model.box((0, 0), size, 0, height)])
    assert only(model).kind == kind


@pytest.mark.parametrize(
    ("material", "name", "family", "fck"),
    [
        ("Béton - Coulé sur place", "x", "concrete", None),
        ("BETON C30/37", "x", "concrete", 30),
        ("HA-25, Yc=1.5", "x", "concrete", 25),
        ("B25", "x", "concrete", 20),
        ("4000Psi", "x", "concrete", 27.6),
        ("混凝土 - 现场浇注混凝土", "x", "concrete", None),
        ("\ufeffコ\ufeffン\ufeffク\ufeffリ\ufeffー\ufeffト", "x", "concrete", None),
        ("<Unnamed>", "Columna en concreto fc=210kg/cm2", "concrete", 20.6),
        ("Peinture blanche", "Poteau béton", "concrete", None),
        ("Concrete", "Column C30", "concrete", None),
        ("C24", "x", "timber", None),
        ("B500B", "x", "steel", None),
        ("Metal - Steel - 345 MPa", "Concrete filled", "steel", None),
        ("Masonry - Concrete Block", "x", "masonry", None),
        ("混凝土砌块", "x", "masonry", None),
        ("Béton non armé", "x", "plain-concrete", None),
        ("Hormigón, regla de arena/cemento", "x", "finish", None),
        (None, "B25", "unknown", None),
    ],
)
def test_materials(material, name, family, fck):
    model = Builder()
    model.column(name, (0, 0), (0.3, 0.3), 0, 3, material)
    found = only(model).material
    assert (found.family, found.fck) == (family, fck)


def test_a_layered_wall_is_made_of_its_core_and_weighs_all_its_layers():
    model = Builder()
    wall, ifc = model.wall("wall", (0, 0), (4, 0), 0.25, (0, 3), None), model.model
    layers = (("Enduit béton", 0.02), ("Brique", 0.15), ("Isolant", 0.08))
    made = ifc.createIfcMaterialLayerSet([ifc.createIfcMaterialLayer(ifc.createIfcMaterial(n), t) for n, t in layers])
    model.rooted("IfcRelAssociatesMaterial", RelatedObjects=[wall], RelatingMaterial=made)
    found = only(model).material
    assert (found.family, found.unit_weight * 1e3) == ("masonry", pytest.approx((0.4 + 2.7 + 0.08) / 0.25))


def test_a_casing_and_a_copy_are_not_members():
    model = Builder()
    for name in ("column", "copy"):
        model.column(name, (0, 0), (0.3, 0.3), 0, 3)
    model.element("IfcColumn", "casing", [model.box((0, 0), (0.34, 0.34), 0, 6)], load_bearing=False)
    assert [e.name for e in inspect(model.model).elements if e.is_concrete] == ["column"]


@pytest.mark.parametrize("ifc_class", ["IfcPile", "IfcColumn"])
def test_a_pad_on_piles_is_a_pile_cap(ifc_class):
    model = Builder()
    model.pad("x", (0, 0), (1.5, 1.5, 0.6), 0)
    model.element(ifc_class, "x", [model.box((0, 0), (0.4,), -8, -0.6)])
    assert [element.kind for element in inspect(model.model).elements] == ["pile-cap", "pile"]
