"""Refreshes drawings/examples/ from the sample: one sheet of each kind, a picture of the beam's, and one of cages."""

import os
import shutil
import tempfile
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Line3DCollection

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


def render_cages(result: rcbim.Result, picture: Path) -> None:
    """The bars round one column, from its pad to the first floor."""
    column = next(member.element for member in result.members if member.label == "P5.1")
    middle = np.array([*column.solid.footprint.centroid.coords[0], column.solid.top])
    figure = Figure(figsize=(7, 8))
    axes = figure.add_axes((-0.15, -0.05, 1.3, 1.15), projection="3d", proj_type="ortho")
    drawn = []
    for cage in (cage for cage in result.cages if cage.elements[0].kind in ("column", "beam", "footing")):
        for bar_set in cage.bar_sets:
            lines = cage.axes.outward(bar_set.centrelines) - middle
            steps = np.linspace(lines[:, :-1], lines[:, 1:], 40)
            pieces = np.stack([steps[:-1], steps[1:]], axis=-2).reshape(-1, 2, 3)
            pieces = pieces[(np.abs(pieces[..., :2]) < 1.5).all(axis=(1, 2)) & (pieces[..., 2] < 0.7).all(axis=1)]
            if len(pieces):
                colour = "#1f6fb2" if bar_set.role.is_link else "#b3261e"
                axes.add_collection3d(Line3DCollection(pieces, colors=colour, linewidths=110 * bar_set.shape.diameter))
                drawn.append(pieces.reshape(-1, 3))
    low, high = np.concatenate(drawn).min(axis=0), np.concatenate(drawn).max(axis=0)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]), box_aspect=high - low)
    axes.set_axis_off()
    axes.view_init(18, -58)
    figure.savefig(picture, dpi=110)


def main() -> None:
    os.environ["SOURCE_DATE_EPOCH"] = "1767225600"
    EXAMPLES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        paths = (result := rcbim.run(HERE / "immeuble.ifc")).write_drawings(folder)
        for kind, title in SHEETS.items():
            sheet = next(path for path in paths if kind in path.name and title in path.read_text(encoding="utf-8"))
            shutil.copy(sheet, EXAMPLES / f"{kind}.dxf")
    render(EXAMPLES / "poutres.dxf", EXAMPLES / "poutres.png")
    render_cages(result, EXAMPLES / "cages.png")


if __name__ == "__main__":
    main()
