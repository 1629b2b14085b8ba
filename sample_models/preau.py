"""The second sample: a covered yard that is only an analysis model. `python -m sample_models.preau` writes it.

Two portals of 6 m, 4 m apart, under G, Q and wind. Its project file takes the forces of one tie beam from a table.
"""

from pathlib import Path

from sample_models.analytical import AnalysisBuilder

HEIGHT = 3.5


def build() -> AnalysisBuilder:
    model = AnalysisBuilder("Préau")
    model.storey("Toiture", HEIGHT)
    model.case("Permanent", "DEAD_LOAD_G", self_weight=True)
    model.case("Entretien", "LIVE_LOAD_Q")
    model.case("Vent", "WIND_W")
    for row, y in (("A", 0), ("B", 4)):
        for line, x in ((1, 0), (2, 6)):
            model.member(f"Poteau {row}{line}", (x, y, 0), (x, y, HEIGHT), (0.35, 0.45))
            model.support((x, y, 0))
        beam = model.member(f"Traverse {row}", (0, y, HEIGHT), (6, y, HEIGHT), (0.25, 0.5))
        model.line_load("Permanent", beam, (0, 0, -9))
        model.line_load("Entretien", beam, (0, 0, -2))
        model.point_load("Vent", (0, y, HEIGHT), (12, 0, 0))
    for line, x in ((1, 0), (2, 6)):
        model.member(f"Sablière {line}", (x, 0, HEIGHT), (x, 4, HEIGHT), (0.25, 0.4))
    return model


if __name__ == "__main__":
    print(build().write(Path(__file__).parent / "hall" / "preau.ifc"))
