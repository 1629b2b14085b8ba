"""rcbim inside other programs: in memory, as a recipe, for federation, and over a folder."""

import json

import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.util.placement
import ifcopenshell.validate
import ifcpatch
import pytest
from click.testing import CliRunner

import rcbim
import rcbim.recipes
from rcbim.cli import main
from sample_models import preau
from tests.frames import frame, portal, run


def bars_of(model):
    return sorted(bar.GlobalId for bar in model.by_type("IfcReinforcingBar"))


@pytest.mark.parametrize("build", [portal, preau.build, lambda: frame(schema="IFC2X3")])
def test_an_open_file_gets_its_bars_in_memory_and_a_rerun_replaces_them(build, capfd):
    model, stages = build().model, []
    result = rcbim.run(model, progress=stages.append)
    first, count = bars_of(model), len(list(model))
    assert len(first) == sum(len(cage.bar_sets) for cage in result.cages) > 0
    rcbim.run(model)
    assert (bars_of(model), len(list(model))) == (first, count)
    assert stages[0] == "Reading the model" and capfd.readouterr() == ("", "")


def test_the_ifcpatch_recipe(monkeypatch):
    monkeypatch.setenv("IFCPATCH_RECIPE_DIR", rcbim.recipes.FOLDER)
    patched = ifcpatch.execute({"file": portal().model, "recipe": "Reinforce", "arguments": ["ec2-fr"]})
    cage = patched.by_type("IfcElementAssembly")[0]
    assert bars_of(patched) and ifcopenshell.util.element.get_pset(cage, "rcbim_Design")["Code"] == "ec2-fr"


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_the_bars_alone_lie_where_they_do_in_the_model(schema, tmp_path):
    result = run(frame(slab=0, schema=schema, unit="mm", site=(500, 200, 10, 30)))
    whole, alone, *storeys = map(ifcopenshell.open, result.write(tmp_path, ["ifc", "bars", "bars-by-storey"])[:-1])
    assert bars_of(alone) == bars_of(whole) == sorted(bar for storey in storeys for bar in bars_of(storey))
    assert len(storeys) == 2 and not alone.by_type("IfcColumn")
    for bar in alone.by_type("IfcReinforcingBar"):
        here, there = (
            ifcopenshell.util.placement.get_local_placement(e.ObjectPlacement)
            for e in (bar, whole.by_guid(bar.GlobalId))
        )
        assert here == pytest.approx(there)
    ifcopenshell.validate.validate(alone, log := ifcopenshell.validate.json_logger())
    assert [statement["message"] for statement in log.statements] == []


def test_a_bad_model_in_a_folder_does_not_stop_the_others(tmp_path):
    (tmp_path / "in").mkdir()
    portal().write(tmp_path / "in" / "Été.IFC")
    portal().write(tmp_path / "in" / "Été.rebar.ifc")
    (tmp_path / "in" / "bad.ifc").write_text("nothing")
    done = CliRunner().invoke(
        main, ["run", str(tmp_path / "in"), "-o", str(tmp_path / "out"), "--only", "csv", "--lang", "en"]
    )
    assert done.exit_code == 1
    assert "bad.ifc: not an IFC file" in done.stdout and "2 models: 1 ok, 0 need attention, 1 refused" in done.stdout
    assert json.loads((tmp_path / "out" / "Été" / "results.json").read_bytes())["settings"]["language"] == "en"
