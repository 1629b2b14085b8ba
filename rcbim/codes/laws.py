"""Design stress-strain laws. Both codes have the same shapes, with their own numbers."""

from dataclasses import dataclass

import numpy as np

from rcbim.model.units import MPa, Values

E_S: MPa = 200_000
MODULAR_RATIO = 15
"""For service stresses: BAEL A.4.5,1, and the customary long-term value under Eurocode 2."""


@dataclass(frozen=True)
class Laws:
    """Compression is positive."""

    fcd: MPa
    fyd: MPa
    eps_ud: float
    """Pivot A."""
    hardening: MPa = 0.0
    """The slope of the steel's top branch."""
    eps_c2: float = 2e-3
    """Pivot C."""
    eps_cu: float = 3.5e-3
    """Pivot B."""
    exponent: float = 2.0
    block_depth: float = 0.8
    block_factor: float = 1.0

    @property
    def eps_yd(self) -> float:
        return self.fyd / E_S

    @property
    def block_stress(self) -> MPa:
        return self.block_factor * self.fcd

    def steel(self, strain: Values) -> Values:
        elastic = np.minimum(np.maximum(strain, -self.eps_yd), self.eps_yd)
        return E_S * elastic + self.hardening * (strain - elastic) if self.hardening else E_S * elastic

    def concrete(self, strain: Values) -> Values:
        """The parabola and rectangle."""
        return self.fcd * (1 - (1 - np.clip(strain / self.eps_c2, 0, 1)) ** self.exponent)
