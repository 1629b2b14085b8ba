"""Bars that the engineer imposes. They are laid and checked as chosen ones are."""

from dataclasses import replace

from rcbim.codes import Code
from rcbim.design.plate import Mesh
from rcbim.model.errors import RcbimError
from rcbim.model.keys import counted_bars, spaced_bars
from rcbim.model.units import Metres


def imposed_rows(code: Code, key: str) -> list[tuple[int, Metres]] | None:
    text = getattr(code.settings, key)
    if text and not counted_bars(text):
        raise refusal(code, key, "must be counted for this member, as in '4HA20 + 2HA16'")
    return counted_bars(text) if text else None


def imposed_mesh(code: Code, key: str, cover: Metres = 0.0) -> Mesh | None:
    if not (text := getattr(code.settings, key)):
        return None
    if not (found := spaced_bars(text)):
        raise refusal(code, key, "must be spaced for this member, as in 'HA10 e = 20'")
    return Mesh(*found, cover + found[0] / 2)


def refusal(code: Code, key: str, cause: str) -> RcbimError:
    return RcbimError(f"{code.settings.project.name or 'setting'}: {key} = {getattr(code.settings, key)!r} {cause}")


def unimposed(code: Code) -> Code:
    """A remedy is sought with bars of rcbim's own choice."""
    settings = replace(code.settings, bars=None, bars_top=None, bars_y=None, links=None)
    return code if settings == code.settings else replace(code, settings=settings)
