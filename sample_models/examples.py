"""Refreshes drawings/examples/ from the sample: one sheet of each kind, and a picture of the beam's."""

import os
import shutil
import tempfile
from pathlib import Path

import ezdxf
from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib.figure import Figure

import rcbim

HERE = Path(__file__).parent
EXAMPLES = HERE.parent / "drawings" / "examples"
SHEETS = {"reperage": "Niveau +3,06", "semelles": "Semelle S1 ", "poteaux": "Poteau P2.1 ", "poutres": "Poutre 206 "}


def render(sheet: Path, picture: Path) -> None:
    document = ezdxf.readfile(sheet)
    figure = Figure()
    style = config.Configuration(background_policy=config.BackgroundPolicy.WHITE, lineweight_scaling=2)
    backend = MatplotlibBackend(figure.add_axes((0, 0, 1, 1)))
    Frontend(RenderContext(document), backend, config=style).draw_layout(document.paperspace())
    figure.set_size_inches(16.5, 11.7)
    figure.savefig(picture, dpi=100)


def main() -> None:
    os.environ["SOURCE_DATE_EPOCH"] = "1767225600"
    EXAMPLES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        paths = rcbim.run(HERE / "immeuble.ifc").write_drawings(folder)
        for kind, title in SHEETS.items():
            sheet = next(path for path in paths if kind in path.name and title in path.read_text(encoding="utf-8"))
            shutil.copy(sheet, EXAMPLES / f"{kind}.dxf")
    render(EXAMPLES / "poutres.dxf", EXAMPLES / "poutres.png")


if __name__ == "__main__":
    main()
