"""`make models`: the table of the outside models in docs/models.md, from a run on their folder."""

import json
import re
import sys
from collections import Counter
from pathlib import Path

STATUSES = ("designed", "failed", "unsupported", "ignored")


def main(models, out):
    frame = Counter()
    print(
        "| Model | Tool | Designed | Failed | Unsupported | Ignored | Bars that clash |\n|---|---|--:|--:|--:|--:|--:|"
    )
    index = [row.split("\t") for row in (models / "INDEX.tsv").read_text(encoding="utf-8").splitlines()[1:]]
    for name, tool in sorted(((Path(row[0]).stem, row[5]) for row in index), key=lambda pair: pair[0]):
        cells, results = ["refused", "", "", "", ""], out / name / "results.json"
        if results.is_file():
            elements = json.loads(results.read_bytes())["elements"]
            counts = Counter(element["status"] for element in elements)
            frame.update(
                e["status"] for e in elements if e["kind"] in ("column", "beam", "footing", "pile-cap", "stair")
            )
            clashing = sum(
                clash["bars"] for e in elements for clash in e["clashes"] if clash["elements"][0] == e["global_id"]
            )
            bars = sum(
                int(row.split(",")[2]) for row in (out / name / "schedule.csv").read_text("utf-8").splitlines()[1:]
            )
            cells = [*(counts[status] for status in STATUSES), f"{clashing / bars:.1%}" if clashing else 0]
        maker = re.sub(r"^Autodesk | v?[.(].*| Architect.*| example.*", "", tool)
        print(f"| `{name}` | {maker} | {' | '.join(map(str, cells))} |")
    verdicts = frame["designed"] + frame["failed"]
    print(
        f"\n{verdicts} of {verdicts + frame['unsupported']} concrete columns, beams, footings and stairs get a verdict."
    )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
