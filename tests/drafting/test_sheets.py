import csv
import re
from collections import Counter

import ezdxf
import ezdxf.recover
import numpy as np
import pypdf
import pytest
import shapely

import rcbim
from rcbim.drafting.canvas import text_width
from tests.frames import frame, portal, run, run_with


@pytest.fixture(scope="module")
def folder(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    sample.write(folder, only=["dxf", "csv"])
    return folder


@pytest.fixture(scope="module")
def sheets(folder):
    return {path.name: ezdxf.readfile(path) for path in sorted(folder.glob("drawings/*.dxf"))}


def texts(document):
    return [text.plain_text() for text in document.modelspace().query("TEXT[layer!='CARTOUCHE_OBJET']")]


def title(document):
    return {a.dxf.tag: a.plain_text() for a in document.paperspace().query("INSERT")[0].attribs}


def text_boxes(document):
    model = document.modelspace()
    # The title block has cells of its own.
    found = [
        (t.dxf.text, t.dxf.align_point, t.dxf.height, t.dxf.halign / 2, t.dxf.rotation)
        for t in model.query("TEXT[layer!='CARTOUCHE_OBJET']")
    ]
    for dimension in model.query("DIMENSION"):
        for t in dimension.get_geometry_block().query("TEXT"):
            found.append((t.dxf.text, t.dxf.align_point, t.dxf.height, 0.5, t.dxf.rotation))
    boxes = []
    for text, at, height, align, turn in found:
        width = 0.95 * text_width(text, height)
        box = shapely.box(at.x - align * width, at.y - height / 2, at.x + (1 - align) * width, at.y + height / 2)
        boxes.append(shapely.affinity.rotate(box, turn, (at.x, at.y)))
    return [text for text, *_ in found], np.array(boxes)


def test_every_sheet_passes_the_audit_and_is_true_to_scale(folder):
    for path in folder.glob("drawings/*.dxf"):
        document, auditor = ezdxf.recover.readfile(path)
        viewport = document.paperspace().query("VIEWPORT")[-1]
        scale = int(re.match(r"1:(\d+)", title(document)["SCALES"])[1])
        assert not auditor.errors + auditor.fixes
        assert document.units == ezdxf.units.MM
        assert document.paperspace().dxf.paper_width in (
            (420, 594) if re.search("dalles|poutres", path.name) else [420]
        )
        assert viewport.dxf.view_height / viewport.dxf.height == pytest.approx(scale)


def test_no_text_touches_another_or_a_bar_or_leaves_the_frame(sheets):
    assert_legible(sheets)


@pytest.mark.parametrize("name", ["revit_2x3_es_small_frame_footings.ifc", "revit_4_pt_frame_with_rebar.ifc"])
def test_the_sheets_of_real_models_are_legible_too(outside, name, tmp_path):
    assert_legible({path.name: ezdxf.readfile(path) for path in outside(name).write_drawings(tmp_path)})


def assert_legible(sheets):
    for name, document in sheets.items():
        words, boxes = text_boxes(document)
        model = document.modelspace()
        border = shapely.Polygon(model.query("LWPOLYLINE[layer=='CARTOUCHE_OBJET']")[0].get_points("xy"))
        pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
        assert [(words[i], words[j]) for i, j in pairs if i < j] == [], name
        assert shapely.contains(border, boxes).all(), name
        bars = [shapely.LineString(line.get_points("xy")) for line in model.query("LWPOLYLINE[layer=='ACIERS']")]
        bars += [
            shapely.LineString([line.dxf.start.vec2, line.dxf.end.vec2])
            for line in model.query("LINE[layer=='ACIERS']")
        ]
        assert [words[i] for i in shapely.STRtree(bars).query(boxes, "intersects")[0]] == [], name


def test_the_nomenclatures_add_up_to_the_schedule(folder, sheets):
    listed = Counter()
    for document in sheets.values():
        rows = texts(document)
        for i, text in enumerate(rows):
            if re.fullmatch(r"HA\d+", text):
                listed[rows[i - 2]] += int(rows[i - 1])
    with (folder / "schedule.csv").open(encoding="utf-8") as file:
        assert listed == {row["mark"]: int(row["count"]) for row in csv.DictReader(file)}


def test_every_member_is_on_a_key_plan_and_on_a_sheet(sample, sheets):
    plans = " ".join(text for name, d in sheets.items() if "reperage" in name for text in texts(d))
    drawn = " ".join(text for name, d in sheets.items() if "reperage" not in name for text in texts(d))
    for cage in sample.cages:
        assert f"{cage.label} (" in plans
        assert re.search(rf"(Poteau|Poutre|Semelle|pieux|Voile|Dalle|Escalier|[:,]) {re.escape(cage.label)}\b", drawn)


def test_dimensions_give_centimetres_in_the_elevation_and_in_an_enlarged_section(tmp_path):
    document = ezdxf.readfile(run(portal(wall=5)).write_drawings(tmp_path)[-1])
    dimensions = document.modelspace().query("DIMENSION")
    figures = {t.dxf.text: d.get_measurement() for d in dimensions for t in d.get_geometry_block().query("TEXT")}
    assert {"570", "30", "50", "25"} <= set(figures)
    assert figures["570"] == pytest.approx(5700, abs=0.1)
    assert any(re.match(r"depuis chaque nu : \d+(,5)? \+ \d+×\d+", text) for text in texts(document))


def test_identical_members_are_drawn_once_in_the_language_asked(tmp_path):
    paths = run(frame(), language="en").write_drawings(tmp_path)
    pads = [text for path in paths if "footings" in path.name for text in texts(ezdxf.readfile(path))]
    assert "4 identical members: S1, S2, S3, S4" in pads
    assert sum(text.startswith("Footing S") for text in pads) == 1


def test_a_failed_member_is_stamped_in_every_output(tmp_path):
    files = run(frame(pad=0.7, storeys=3)).write(tmp_path)
    stamped = {path.name.split("_")[-1] for path in files if b"NON CONFORME - " in path.read_bytes()}
    assert stamped == {"semelles.dxf"}
    assert "non-conforming" in (tmp_path / "schedule.csv").read_text(encoding="utf-8")
    assert "NON-CONFORMING" in (tmp_path / "model.rebar.ifc").read_text(encoding="utf-8")


def test_a_name_from_the_model_is_not_read_as_a_control_code(tmp_path):
    path = run(frame(name="50%%c ^J \\P\n../x")).write_drawings(tmp_path)[0]
    written = ezdxf.readfile(path).paperspace().query("INSERT")[0].get_attrib_text("PROJECT")
    assert written == "50%%%%%%c ^ J \\U+005CP ../x"


def test_a_beam_line_is_drawn_whole(sheets):
    assert [text for document in sheets.values() for text in texts(document) if "partie" in text] == []


def test_an_office_has_its_own_layers_title_block_words_and_paper(tmp_path):
    project = 'sheet = "sheet.toml"\nlabels = "labels.toml"\npaper = "A1"\n[title_block]\noffice = "BET Sud"'
    sheet = '[layers]\nbars = { name = "S-REBAR" }\n[title_block]\nwidth = 150\n'
    sheet += 'rows = [{ height = 12, cells = [["OFFICE", 100], ["SHEET", 50]] }]'
    result = run_with(tmp_path, portal(), project, sheet_toml=sheet, labels_toml='[fr]\nbeam = "Linteau"')
    document = ezdxf.readfile(result.write_drawings(tmp_path)[-1])
    assert title(document) == {"OFFICE": "BET Sud", "SHEET": "3 / 3"}
    assert document.paperspace().dxf.paper_width == 841 and document.modelspace().query("*[layer=='S-REBAR']")
    assert any(text.startswith("Linteau 101") for text in texts(document))
    with pytest.raises(rcbim.RcbimError, match=r"sheet\.toml: layers\.bar: .* did you mean bars"):
        run_with(tmp_path, portal(), project, sheet_toml='[layers]\nbar = { name = "X" }')


def test_the_pdf_has_a_page_of_true_size_for_each_sheet(tmp_path):
    result = run(frame(name="Жилой дом $1$"))
    pages = pypdf.PdfReader(result.write_pdf(tmp_path / "all.pdf")).pages
    assert len(pages) == len(result.write_drawings(tmp_path))
    assert float(pages[0].mediabox.width) == pytest.approx(420 / 25.4 * 72, abs=0.1)
    assert "NOMENCLATURE" in pages[-1].extract_text()
