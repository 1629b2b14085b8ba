"""Archives, loops, limits, grids and shapes that the kernel fails on."""

import zipfile

import ifcopenshell.geom
import pytest

import rcbim
from rcbim import pipeline
from rcbim.ifc import files, soundness
from sample_models.builder import Builder, rectangle
from tests.frames import frame, portal, rows, run


def zipped(path, **entries):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in entries.items():
            archive.writestr(f"export/{name}.IFC", text)
    return path


def test_an_ifczip_gives_what_its_model_does(tmp_path):
    path = zipped(tmp_path / "Bât A.IFCZIP", model=portal().model.to_string())
    assert rcbim.run(path).to_dict() == run(portal()).to_dict()
    assert rcbim.run(path).write(tmp_path, ["ifc"])[0].name == "Bât A.rebar.ifc"


def test_an_archive_of_two_models_or_cut_short_is_refused(tmp_path):
    text = portal().model.to_string()
    with pytest.raises(rcbim.RcbimError, match=r"holds 2 \.ifc files"):
        rcbim.run(zipped(tmp_path / "two.ifczip", a=text, b=text))
    path = zipped(tmp_path / "cut.ifczip", a=text)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(rcbim.RcbimError, match="cut short"):
        rcbim.run(path)


def test_the_limits_on_size_and_count(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LARGEST_FILE", 3000)
    monkeypatch.setattr(soundness, "MOST_ELEMENTS", 2)
    for model, cause in (
        (portal().write(tmp_path / "m.ifc"), "it is 0 MB"),
        (zipped(tmp_path / "m.ifczip", a=" " * 4000), "unzipped"),
        (portal().model, "3 building elements"),
    ):
        with pytest.raises(rcbim.RcbimError, match=f"{cause}.*the limit is"):
            rcbim.run(model)


def looped_placement(model):
    placement = model.model.by_type("IfcColumn")[0].ObjectPlacement
    placement.PlacementRelTo.PlacementRelTo = placement


def looped_wholes(model):
    site, building = (model.model.by_type(name)[0] for name in ("IfcSite", "IfcBuilding"))
    model.rooted("IfcRelAggregates", RelatingObject=building, RelatedObjects=[site])


def deep_placement(model):
    column = model.model.by_type("IfcColumn")[0]
    for _ in range(1000):
        column.ObjectPlacement = model.model.createIfcLocalPlacement(
            column.ObjectPlacement, column.ObjectPlacement.RelativePlacement
        )


@pytest.mark.parametrize("spoil", [looped_placement, looped_wholes, deep_placement])
def test_a_loop_is_refused_with_its_line(spoil, tmp_path):
    spoil(model := portal())
    with pytest.raises(rcbim.RcbimError, match=r"m\.ifc: line \d+: #\d+ refers to itself in a loop, or is nested"):
        rcbim.run(model.write(tmp_path / "m.ifc"))


def test_a_column_on_a_grid_stands_at_its_crossing():
    model = portal(xs=(0,), ends=(0, 6))
    ifc, column = model.model, model.column("gridded", (0, 0), (0.3, 0.3), 0, 3)
    lines = (
        [ifc.createIfcCartesianPoint(point) for point in ends]
        for ends in (((0.0, -1.0), (9.0, -1.0)), ((6.0, 0.0), (6.0, 9.0)))
    )
    u, v = (ifc.createIfcGridAxis("A", ifc.createIfcPolyline(points), True) for points in lines)
    model.rooted("IfcGrid", ObjectPlacement=column.ObjectPlacement, UAxes=[u], VAxes=[v])
    column.ObjectPlacement = ifc.createIfcGridPlacement(ifc.createIfcVirtualGridIntersection([u, v], (1.0, 0.0, 0.0)))
    assert rows(run(model))["gridded"]["N_G_kN"] == pytest.approx(rows(run(portal()))["column 6"]["N_G_kN"])


def test_shapes_are_read_from_their_plain_data_when_the_kernel_fails(monkeypatch):
    model = Builder(unit="mm", site=(100, 50, 0, 30))
    model.column("round", (0, 0), (0.4,), 0, 3)
    model.slab("slab", rectangle(1, 0, 5, 3), 0.2, 3, [rectangle(2, 1, 3, 2)])
    a, b, c, d = (9, 0, 0), (10, 0, 0), (9, 1, 0), (9, 0, 1)
    model.element("IfcFooting", "brep", [model.faces([[a, c, b], [a, b, d], [b, c, d], [c, a, d]])])

    def fail(*arguments):
        raise RuntimeError("Failed to process shape")

    monkeypatch.setattr(ifcopenshell.geom, "create_shape", fail)
    volumes = [element.solid.volume for element in pipeline.inspect(model.model, rcbim.Settings())[0].elements]
    assert volumes == pytest.approx([0.377, 2.2, 1 / 6], rel=0.01)
    assert any("plain data" in note for note in rows(run(model))["round"]["notes"])


def test_an_element_with_only_an_axis_is_named_on_every_member_under_it():
    model = frame(xs=(0, 5, 10, 15), slab=0)
    ifc, ghost = model.model, model.beam("ghost", (1, 0), (2, 0), (0.2, 0.2), 3.2)
    (shape,) = ghost.Representation.Representations
    shape.RepresentationIdentifier, shape.RepresentationType = "Axis", "Curve3D"
    shape.Items = [ifc.createIfcPolyline([ifc.createIfcCartesianPoint((x, 0.0, 3.1)) for x in (1.0, 2.0)])]
    warned = {name for name, row in rows(run(model)).items() if any("may be short" in note for note in row["notes"])}
    assert {"x 0 0 1", "column 0 0 1", "column 5 0 1", "pad 0 0"} <= warned
    assert not warned & {"x 10 4 1", "pad 15 4"}
