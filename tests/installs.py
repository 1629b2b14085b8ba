"""`make installs`: the main job outside the checkout, from a wheel and from a git URL, in an ASCII locale."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OUTPUTS = ("immeuble.rebar.ifc", "schedule.csv", "schedule.xlsx", "schedule.abs", "report.html", "drawings")


def call(*command, **options):
    subprocess.run(list(map(str, command)), check=True, **options)


def main_job(python, folder):
    folder.mkdir()
    model = shutil.copy(ROOT / "sample_models/immeuble.ifc", folder)
    plain = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    plain |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for arguments in (["init", model], ["run", model, "-o", "out"]):
        call(python.with_name("rcbim"), *arguments, cwd=folder, env=plain, stdout=subprocess.DEVNULL)
    assert [name for name in OUTPUTS if not (folder / "out" / name).exists()] == []
    assert json.loads((folder / "out/results.json").read_bytes())["steel_kg"] > 0


def main(scratch):
    venv.create(scratch / "env")
    python = scratch / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    pip = sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"
    # A copy of what git tracks, so that neither build sees, or leaves, anything else in the checkout.
    for name in subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT).decode().strip("\0").split("\0"):
        (scratch / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, scratch / "source" / name)
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Source"]):
        call("git", "-c", "user.name=rcbim", "-c", "user.email=", *arguments, cwd=scratch / "source")
    call(*pip, "wheel", "--no-deps", "--wheel-dir", scratch, scratch / "source")
    for name, source in {"wheel": next(scratch.glob("*.whl")), "git": f"git+{(scratch / 'source').as_uri()}"}.items():
        call(*pip, "--python", python, "install", "--no-compile", source)
        main_job(python, scratch / name)
        call(*pip, "--python", python, "uninstall", "--yes", "rcbim")
        print(f"Installed from {name}: the sample is designed.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
