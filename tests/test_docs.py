import re
import runpy
import shutil
from dataclasses import fields
from pathlib import Path

import rcbim
from rcbim.calc import KINDS, keys_of
from rcbim.codes import make_code

ROOT = Path(__file__).parent.parent


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "sample_models", tmp_path / "sample_models")
    monkeypatch.chdir(tmp_path)
    Path("example.py").write_text(re.search(r"```python\n(.*?)```", page("usage.md"), re.DOTALL)[1], encoding="utf-8")
    runpy.run_path("example.py")
    assert "S1 designed" in capsys.readouterr().out
    assert (tmp_path / "out/immeuble/schedule.csv").is_file()


def test_every_setting_and_every_key_of_the_results_is_documented(sample):
    results = sample.to_dict()
    keys = {*results, *(key for element in results["elements"] for key in element)}
    assert [field.name for field in fields(rcbim.Settings) if f"`{field.name}`" not in page("usage.md")] == []
    assert [key for key in keys if f"`{key}`" not in page("outputs.md")] == []


def test_every_calc_key_and_every_check_is_documented():
    keys = {key for kind in KINDS for key in keys_of(kind).__struct_fields__}
    checks = {name for code in ("bael99", "ec2") for name in make_code(rcbim.Settings(code=code)).rules}
    assert sorted(key for key in keys if f"`{key}`" not in page("calc.md")) == []
    assert sorted(name for name in checks if f"`{name}`" not in page("design.md")) == []
