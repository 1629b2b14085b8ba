"""kind = "wall"."""

from functools import partial
from typing import Annotated, ClassVar

import shapely
from msgspec import Meta

from rcbim.calc.answer import Answer
from rcbim.calc.inputs import Concrete, Length, Load, Size, metres
from rcbim.calc.mockup import Mockup
from rcbim.design.plate import Mesh
from rcbim.design.wall import WallDesign
from rcbim.detailing.wall import wall_cage
from rcbim.detailing.wall_choice import choose_wall_meshes, wall_facts, wall_remedy
from rcbim.detailing.wall_frame import WallFrame
from rcbim.model import plates
from rcbim.model.elements import Kind, Section
from rcbim.model.geometry import Axes
from rcbim.model.units import KN


class Wall(Concrete, kw_only=True):
    renamed: ClassVar = {"cover_mm": "slab_cover_mm"}

    thickness_mm: Size
    height_m: Length
    length_m: Length | None = None
    buckling_length_m: Length | None = None
    alpha: Annotated[float, Meta(gt=0, le=0.85)] | None = None
    edge: bool = False
    G_kN_m: Load | None = None
    Q_kN_m: Load | None = None
    N_uls_kN_m: Load | None = None
    loading_age_days: float | None = None
    creep: float | None = None

    def answer(self) -> Answer:
        code, answer = self.begin("Wall")
        self.either(("G_kN_m", "Q_kN_m"), ("N_uls_kN_m",))
        self.either(("buckling_length_m",), ("alpha",))
        thickness = metres(self.thickness_mm)
        if thickness < 2 * code.slab_cover + 0.04:
            self.refuse("thickness_mm", "leaves no room for a mesh on each face")
        if self.alpha and not code.walls.reinforced(thickness, 1.0, 0.0, self.alpha):
            self.refuse("alpha", f"is of BAEL; under {code.title} give buckling_length_m")
        head = self.N_uls_kN_m
        if head is None:
            head = 1.35 * self.need("G_kN_m", self.G_kN_m, "give it and Q_kN_m, or N_uls_kN_m") + 1.5 * (
                self.Q_kN_m or 0
            )
        weight = code.settings.concrete_kN_m3 * thickness * self.height_m / 2
        loads = head * KN, (head + 1.35 * weight) * KN
        design = WallDesign(thickness, self.buckling_length_m or self.height_m, *loads, code, self.edge, self.alpha)
        meshes = choose_wall_meshes(design)
        answer.values |= wall_facts(design, *meshes)
        answer.working.append(f"at mid-height Nu = {head:.1f} + 1.35 × {weight:.2f} = {loads[1] / KN:.1f} kN/m")
        answer.checks += design.checks(*meshes)
        if self.alpha:
            answer.put(buckling_length_m=None, slenderness=None)
            answer.notes.append("α is given, so slenderness is not checked")
        if design.strength_steel(meshes[0]):
            answer.notes.append("the vertical bars work in compression: tie the two faces with 4 épingles to the m2")
        if not answer.ok:
            answer.notes.append(wall_remedy(design))
        answer.mockup = partial(self._mockup, design, meshes) if self.length_m else "give length_m"
        return answer

    def _mockup(self, design: WallDesign, meshes: tuple[Mesh, Mesh]) -> Mockup:
        mockup, length, height = Mockup(design.code), self.length_m or 0.0, self.height_m
        element = mockup.add(Kind.WALL, Section(length, design.thickness), (0.0, height), length / 2)
        shape = element, Axes(), design.thickness, shapely.box(0, 0, length, height)
        wall = plates.Wall(*shape, design.buckling_length, design.head, design.middle)
        frame = WallFrame.of(wall, meshes, mockup.building, design.code)
        mockup.cage = wall_cage(frame, bool(design.strength_steel(meshes[0])))[0]
        return mockup
