"""A canvas as a DXF file.

Model space holds the whole sheet in millimetres, with its main views true to size. The layout shows that
through one viewport at true scale, inside its own frame and title block.
"""

import io
import threading
from collections.abc import Iterator
from typing import Any

import ezdxf
from ezdxf.document import Drawing
from ezdxf.entities import Insert
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BaseLayout

from rcbim.drafting.canvas import FIGURE_GAP, SHEET, TEXT, Canvas, Shape, shorten, text_width
from rcbim.drafting.wording import Words

_TITLE = SHEET["title_block"]
TITLE_HEIGHT: float = sum(row["height"] for row in _TITLE["rows"])

_STYLE, _TITLE_BLOCK, _DOT = "RCBIM", "CARTOUCHE", "BARRE_COUPEE"
_CAPTION, _SMALLEST = 1.6, 1.8
_ALIGNMENTS = {
    0: TextEntityAlignment.MIDDLE_LEFT,
    0.5: TextEntityAlignment.MIDDLE_CENTER,
    1: TextEntityAlignment.MIDDLE_RIGHT,
}
_OPTIONS_LOCK = threading.Lock()


def to_dxf(content: Canvas, paper: tuple[float, float], scale: int, fields: dict[str, str], words: Words) -> bytes:
    # The only switch for ezdxf's time stamps and random ids is global.
    with _OPTIONS_LOCK:
        before, ezdxf.options.write_fixed_meta_data_for_testing = ezdxf.options.write_fixed_meta_data_for_testing, True
        try:
            document = _document(content, paper, scale, fields, words)
            # ezdxf adds the missing ones in the order of a set.
            for name in sorted(document.entitydb.dxf_types_in_use()):
                document.classes.add_class(name)
            text = io.StringIO()
            document.write(text)
        finally:
            ezdxf.options.write_fixed_meta_data_for_testing = before
    return text.getvalue().encode()


def plain(text: str) -> str:
    """So that a name from the model cannot be read as a control code."""
    escaped = text.replace("\\", "\\U+005C").replace("^", "^ ")
    return escaped.replace("%", "%%%") if "%%" in text or "%<" in text else escaped


def _layer(role: str) -> dict[str, Any]:
    return {"layer": SHEET["layers"][role]["name"]}


def _document(content: Canvas, paper: tuple[float, float], scale: int, fields: dict[str, str], words: Words) -> Drawing:
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.header["$LWDISPLAY"] = 1
    document.styles.add(_STYLE, font=SHEET["font"])
    for layer in SHEET["layers"].values():
        document.layers.add(layer["name"], color=layer["colour"], lineweight=layer["weight"])
    document.layers.get(_layer("viewport")["layer"]).dxf.plot = 0
    _define_blocks(document, words)

    model, (width, height) = document.modelspace(), paper
    for shape in content.shapes:
        _add(model, shape, scale, words)
    # LibreCAD shows no attributes, and takes every dimension's style from the header.
    for entity in _frame(model, paper, scale, fields, "model_frame").explode():
        entity.dxf.layer = _layer("model_frame")["layer"]
    document.dimstyles.get(_dimension_style(document, scale, scale, words)).copy_to_header(document)
    model.dxf.extmin, model.dxf.extmax = (0, 0, 0), (width * scale, height * scale, 0)
    centre = width * scale / 2, height * scale / 2
    document.set_modelspace_vport(height * scale * 1.05, centre)

    document.layouts.rename("Layout1", words["captions"]["SHEET"])
    layout = document.paperspace(words["captions"]["SHEET"])
    layout.page_setup(size=paper, margins=(0, 0, 0, 0), units="mm")
    inside = width - 2 * SHEET["margin"], height - 2 * SHEET["margin"]
    viewport = layout.add_viewport(
        (width / 2, height / 2), inside, centre, inside[1] * scale, dxfattribs=_layer("viewport")
    )
    viewport.frozen_layers = [_layer("model_frame")["layer"]]
    _frame(layout, paper, 1, fields, "frame")
    return document


def _cells() -> Iterator[tuple[str, float, float, float, float]]:
    """Each cell's tag, left, bottom, width and height, from the bottom right corner of the frame."""
    y = TITLE_HEIGHT
    for row in _TITLE["rows"]:
        x, y = -_TITLE["width"], y - row["height"]
        for tag, width in row["cells"]:
            yield tag, x, y, width, row["height"]
            x += width


def _define_blocks(document: Drawing, words: Words) -> None:
    dot = document.blocks.new(_DOT)
    dot.add_circle((0, 0), 1)
    dot.add_hatch(color=256).paths.add_edge_path().add_arc((0, 0), 1)
    block = document.blocks.new(_TITLE_BLOCK)
    for tag, x, y, width, height in _cells():
        block.add_lwpolyline([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], close=True)
        block.add_text(
            words["captions"][tag], height=_CAPTION, dxfattribs={"style": _STYLE, "insert": (x + 1, y + height - 2.6)}
        )
        block.add_attdef(tag, (x + 1, y + 1.8), height=TEXT, dxfattribs={"style": _STYLE})


def _frame(layout: BaseLayout, paper: tuple[float, float], scale: int, fields: dict[str, str], role: str) -> Insert:
    left = bottom = SHEET["margin"] * scale
    right, top = paper[0] * scale - left, paper[1] * scale - bottom
    layout.add_lwpolyline(
        [(left, bottom), (right, bottom), (right, top), (left, top)], close=True, dxfattribs=_layer(role)
    )
    title = layout.add_blockref(_TITLE_BLOCK, (right, bottom), dxfattribs=_layer(role)).set_scale(scale)
    for tag, x, y, width, _ in _cells():
        # With room for the wider letters that some programs put in place of Arial.
        height = min(TEXT, max(0.87 * (width - 2) / max(text_width(fields[tag], 1), 1), _SMALLEST))
        text = plain(shorten(fields[tag], width - 2 + 1e-6, height))
        at = right + (x + 1) * scale, bottom + (y + 1.8) * scale
        title.add_attrib(tag, text, at, dxfattribs=_layer(role) | {"style": _STYLE, "height": height * scale})
    return title


def _add(model: BaseLayout, shape: Shape, scale: int, words: Words) -> None:
    points, size, attributes = (shape.points * scale).round(2).tolist(), shape.size * scale, _layer(shape.layer)
    if shape.kind == "line" and len(points) == 2:
        model.add_line(points[0], points[1], dxfattribs=attributes)
    elif shape.kind == "line":
        bulges = shape.bulges or [0.0] * len(points)
        vertices = [(*point, round(bulge, 5)) for point, bulge in zip(points, bulges, strict=True)]
        model.add_lwpolyline(vertices, format="xyb", dxfattribs=attributes)
    elif shape.kind == "circle":
        model.add_circle(points[0], size, dxfattribs=attributes)
    elif shape.kind == "dot":
        model.add_blockref(_DOT, points[0], dxfattribs=attributes).set_scale(round(size, 2))
    elif shape.kind == "text":
        text = model.add_text(
            plain(shape.text), height=size, rotation=90 * shape.upright, dxfattribs=attributes | {"style": _STYLE}
        )
        text.set_placement(points[0], align=_ALIGNMENTS[shape.align])
    else:
        style = _dimension_style(model.doc, scale, shape.size, words)
        start, end, base, figure = points
        turn = 90 * shape.upright
        # A detail's figure is spelt out, for the programs that would measure it as enlarged.
        length = abs(shape.points[1] - shape.points[0])[int(shape.upright)] * shape.size / 1000
        figures = shape.text or ("<>" if shape.size == scale else words.cm(length))
        dimension = model.add_linear_dim(
            base, start, end, angle=turn, text=figures, dimstyle=style, dxfattribs=attributes
        )
        if figure[shape.upright] < start[shape.upright]:
            dimension.set_location(figure)
        dimension.render()


def _dimension_style(document: Drawing, sheet_scale: int, view_scale: float, words: Words) -> str:
    """In centimetres. A detail is enlarged in model space, and its style undoes that."""
    name = f"RCBIM_{view_scale:g}"
    if name not in document.dimstyles:
        sizes = {
            "dimtxt": TEXT,
            "dimtsz": 0.7,
            "dimasz": 1.5,
            "dimexo": 0.8,
            "dimexe": 1.0,
            "dimgap": FIGURE_GAP,
            "dimdle": 0,
        }
        # Sizes are given in full: some programs ignore the overall scale.
        values: dict[str, object] = {key: size * sheet_scale for key, size in sizes.items()}
        values |= {"dimscale": 1, "dimlfac": 0.1 * view_scale / sheet_scale, "dimlunit": 2, "dimdec": 1, "dimzin": 8}
        values |= {"dimdsep": ord(words["decimal"]), "dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimtix": 1, "dimtofl": 1}
        document.dimstyles.new(name, dxfattribs=values | {"dimtxsty": _STYLE})
    return name
