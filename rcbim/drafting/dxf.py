"""A page as a DXF file.

Model space holds the whole sheet in millimetres, with its main views true to size. The layout shows that
through one viewport at true scale, inside its own frame and title block.

The entities are written here as text, into a document that ezdxf makes once for many sheets: its own
entities take twenty times as long.
"""

from itertools import count

from rcbim.drafting.canvas import Shape
from rcbim.drafting.dxf_template import DOT, FIRST_HANDLE, STYLE, TITLE_BLOCK, dimension_style, plain, template
from rcbim.drafting.page import Page, dimension_parts


def to_dxf(page: Page) -> bytes:
    shapes = page.content.shapes
    details = tuple(sorted({page.scale, *(shape.size for shape in shapes if shape.kind == "dimension")}))
    parts, writer = template(page.paper, page.scale, details, page.words), _Writer(page)
    # LibreCAD shows no layouts and no attributes, so model space has a frame too.
    entities = [writer.entity(s, parts.model, page.scale) for s in (*shapes, *page.frame("model_frame").shapes)]
    entities += [writer.entity(shape, parts.layout, 1, in_layout=True) for shape in page.border("frame").shapes]
    entities.append(writer.title_block(parts.layout))
    records = (
        f"0\nBLOCK_RECORD\n5\n{handle}\n330\n{parts.table}\n100\nAcDbSymbolTableRecord\n100\nAcDbBlockTableRecord\n"
        f"2\n{name}\n70\n0\n280\n1\n281\n0\n"
        for name, handle in writer.records
    )
    return parts.filled("".join(records), "".join(writer.blocks), "".join(entities), next(writer.handles)).encode()


def _point(code: int, point: list[float]) -> str:
    return f"{code}\n{point[0]}\n{code + 10}\n{point[1]}\n{code + 20}\n0.0\n"


class _Writer:
    def __init__(self, page: Page) -> None:
        self.page, self.handles = page, (f"{number:X}" for number in count(FIRST_HANDLE))
        self.layers = {role: layer["name"] for role, layer in page.words.sheet["layers"].items()}
        self.records: list[tuple[str, str]] = []
        self.blocks: list[str] = []

    def entity(self, shape: Shape, owner: str, scale: int, in_layout: bool = False) -> str:
        points, size = ((shape.points * scale).round(2) + 0.0).tolist(), round(shape.size * scale, 3)
        if shape.kind == "line" and len(points) == 2:
            kind, body = "LINE", f"100\nAcDbLine\n{_point(10, points[0])}{_point(11, points[1])}"
        elif shape.kind == "line":
            bulges = (f"42\n{bulge:.5f}\n" if bulge else "" for bulge in shape.bulges or [0.0] * len(points))
            vertices = "".join(f"10\n{x}\n20\n{y}\n{bulge}" for (x, y), bulge in zip(points, bulges, strict=True))
            kind, body = "LWPOLYLINE", f"100\nAcDbPolyline\n90\n{len(points)}\n70\n0\n{vertices}"
        elif shape.kind == "circle":
            kind, body = "CIRCLE", f"100\nAcDbCircle\n{_point(10, points[0])}40\n{size}\n"
        elif shape.kind == "dot":
            scales = f"41\n{size}\n42\n{size}\n43\n{size}\n"
            kind, body = "INSERT", f"100\nAcDbBlockReference\n2\n{DOT}\n{_point(10, points[0])}{scales}"
        elif shape.kind == "text":
            kind, body = "TEXT", f"{self._text(shape.text, points[0], size)}50\n{90 * shape.upright}\n"
            body += f"72\n{round(2 * shape.align)}\n{_point(11, points[0])}100\nAcDbText\n73\n2\n"
        else:
            kind, body = "DIMENSION", self._dimension(shape, points)
        return self._head(kind, owner, shape.layer, in_layout) + body

    def title_block(self, owner: str) -> str:
        handle = next(self.handles)
        text = self._head("INSERT", owner, "frame", True, handle)
        text += f"100\nAcDbBlockReference\n66\n1\n2\n{TITLE_BLOCK}\n{_point(10, list(self.page.corner))}"
        for tag, value, x, y, height in self.page.entries():
            text += self._head("ATTRIB", owner, "frame", True) + self._text(value, [x, y], round(height, 3))
            text += f"100\nAcDbAttribute\n2\n{tag}\n70\n0\n"
        return text + self._head("SEQEND", handle, "frame", True)

    def _head(self, kind: str, owner: str, layer: str, in_layout: bool = False, handle: str = "") -> str:
        space, name, handle = "67\n1\n" * in_layout, self.layers[layer], handle or next(self.handles)
        return f"0\n{kind}\n5\n{handle}\n330\n{owner}\n100\nAcDbEntity\n{space}8\n{name}\n"

    def _text(self, text: str, point: list[float], height: float) -> str:
        return f"100\nAcDbText\n{_point(10, point)}40\n{height}\n1\n{plain(text)}\n7\n{STYLE}\n"

    def _dimension(self, shape: Shape, points: list[list[float]]) -> str:
        """With the block that shows it until a CAD program measures it again."""
        name, record, parts = f"*D{len(self.records) + 1}", next(self.handles), dimension_parts(shape, self.page.words)
        self.records.append((name, record))
        self.blocks += [
            self._head("BLOCK", record, shape.layer),
            f"100\nAcDbBlockBegin\n2\n{name}\n70\n1\n{_point(10, [0.0, 0.0])}3\n{name}\n1\n\n",
            *(self.entity(part, record, self.page.scale) for part in parts),
            self._head("ENDBLK", record, shape.layer) + "100\nAcDbBlockEnd\n",
        ]
        (start, end, base, figure), along = points, int(shape.upright)
        base[along], flags = end[along], 32 + 128 * (figure[along] < start[along])
        # A detail's figure is spelt out, for the programs that would measure it as enlarged.
        text = "<>" if shape.size == self.page.scale and not shape.text else plain(parts[-1].text)
        return (
            f"100\nAcDbDimension\n280\n0\n2\n{name}\n3\n{dimension_style(shape.size)}\n{_point(10, base)}"
            f"{_point(11, figure)}70\n{flags}\n71\n5\n1\n{text}\n100\nAcDbAlignedDimension\n"
            f"{_point(13, start)}{_point(14, end)}50\n{90 * along}\n100\nAcDbRotatedDimension\n"
        )
