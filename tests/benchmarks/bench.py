"""`make bench`: rcbim against the floor, side by side. Name parts to run only those: floor scale large pynite start."""

import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise, product
from pathlib import Path

from sample_models.builder import Builder, rectangle

HERE = Path(__file__).parent
REAL = (
    "revit_2x3_es_small_frame_footings",
    "revit_4_pt_frame_with_rebar",
    "revit_4_es_frame_footings_georef",
    "revit_2x3_zh_school_footings_stairs",
)
SPAN, STOREY = 5.0, 3.0


def regular_frame(path, bays, storeys, slabs=True):
    """Each element is named for its material, which spares the builder a list that grows with them all."""
    model, (xs, ys) = Builder("Bench", unit="mm"), ([SPAN * i for i in range(count + 1)] for count in bays)
    side, pad = round(0.3 + 0.025 * storeys, 2), round(1.6 * storeys**0.5, 1)
    model.storey("Foundations", 0)
    for place in product(xs, ys):
        model.pad("pad", place, (min(pad, 4.6), min(pad, 4.6), round(pad / 4 + 0.05, 2)), 0)
    for top in (STOREY * (storey + 1) for storey in range(storeys)):
        model.storey(f"Storey {top:g}", top - STOREY)
        for place in product(xs, ys):
            model.column("Concrete column", place, (side, side), top - STOREY, top, None)
        ends = [((a, y), (b, y)) for (a, b), y in product(pairwise(xs), ys)]
        for start, end in ends + [((x, a), (x, b)) for x, (a, b) in product(xs, pairwise(ys))]:
            model.beam("Concrete beam", start, end, (0.25, 0.5), top, None)
        if slabs:
            model.slab("slab", rectangle(-0.2, -0.2, xs[-1] + 0.2, ys[-1] + 0.2), 0.16, top)
    return model.write(path), len(model.model.by_type("IfcElement"))


def measure(*arguments):
    """Seconds, peak megabytes of the largest process, and the time of each stage."""
    start = time.perf_counter()
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env=environment
    ) as child:
        marks = [(line.strip(), time.perf_counter()) for line in child.stderr]
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode in (0, 1), marks
    marks = [("Start", start), *marks, ("", time.perf_counter())]
    return marks[-1][1] - start, usage.ru_maxrss / 1024, {a: b - at for (a, at), (_, b) in pairwise(marks)}


def whole_run(path, folder, *options):
    return measure("-m", "rcbim", "run", path, "-o", folder / path.stem, *options)


def floor(folder):
    models = os.environ.get("RCBIM_TEST_MODELS")
    generated, count = regular_frame(folder / "generated.ifc", (4, 4), 7)
    print("| Model | Floor, s | Run, s | Ratio | Read | Loads | Design | IFC | Lists and note | Sheets | MB |")
    for path in [*(Path(models, f"{name}.ifc") for name in REAL if models), generated]:
        least = min(measure(HERE / "floor.py", path, folder / "copy.ifc")[0] for _ in range(2))
        seconds, memory, stages = whole_run(path, folder)
        groups = (
            ("Start", "Reading"),
            "Taking",
            "Designing",
            "Writing the bars",
            ("Listing", "Measuring", "Writing the n"),
            "Drawing",
        )
        times = " | ".join(f"{sum(t for name, t in stages.items() if name.startswith(g)):.1f}" for g in groups)
        print(
            f"| {path.stem} | {least:.1f} | {seconds:.1f} | {seconds / least:.1f} | {times} | {memory:.0f} |",
            flush=True,
        )
    bars = sum(
        int(row.split(",")[2]) for row in (folder / "generated/schedule.csv").read_text("utf-8").splitlines()[1:]
    )
    added = (folder / "generated/generated.rebar.ifc").stat().st_size - generated.stat().st_size
    print(f"The generated frame has {count} elements and {bars} bars, which add {added / bars:.0f} bytes each.")


def scale(folder, sizes=(((4, 4), 5), ((13, 15), 5))):
    for bays, storeys in sizes:
        path, count = regular_frame(folder / "scale.ifc", bays, storeys)
        seconds, memory, stages = whole_run(path, folder)
        print(
            f"{count} elements: {seconds:.1f} s, {memory:.0f} MB;", *(f"{t:.0f}" for t in stages.values()), flush=True
        )


def large(folder):
    scale(folder, [((17, 18), 10)])


def pynite(folder):
    from Pynite import FEModel3D

    import rcbim

    path, _ = regular_frame(folder / "bare.ifc", (6, 6), 10, slabs=False)
    marks = {}
    rcbim.run(path, rcbim.Settings(analysis="frame"), progress=lambda stage: marks.update({stage: time.perf_counter()}))
    _, loads, design, end = *marks.values(), time.perf_counter()
    model = FEModel3D()
    model.add_material("concrete", 32e3, 13e3, 0.2, 0)
    model.add_section("column", 0.3, 7.6e-3, 7.6e-3, 1e-2)
    model.add_section("beam", 0.125, 6.5e-4, 2.6e-3, 2e-3)
    for node in product(range(7), range(11), range(7)):
        model.add_node(str(node), node[0] * SPAN, node[1] * STOREY, node[2] * SPAN)
        model.def_support(str(node), *[node[1] == 0] * 6)
    for node, axis in product(product(range(7), range(1, 11), range(7)), range(3)):
        other = tuple(value - (i == axis) for i, value in enumerate(node))
        if min(other) >= 0:
            name = model.add_member(
                f"{node}{axis}", str(other), str(node), "concrete", ("beam", "column", "beam")[axis]
            )
            model.add_member_dist_load(name, "FY", -0.003, -0.003)
    start = time.perf_counter()
    model.analyze_linear(check_stability=False)
    theirs = time.perf_counter() - start
    print(
        f"10 storeys of 6 × 6 bays: analysis {design - loads:.1f} s, design {end - design:.1f} s; PyNite {theirs:.1f} s"
    )


def start(folder):
    for arguments in (["--help"], ["calc", HERE.parents[1] / "sample_models/calc/column.toml"]):
        print(f"rcbim {arguments[0]}: {min(measure('-m', 'rcbim', *arguments)[0] for _ in range(5)):.2f} s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, floor, scale, large, pynite)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))
