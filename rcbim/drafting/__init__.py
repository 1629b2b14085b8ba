"""Cages to DXF sheets. The only package that uses ezdxf."""

from rcbim.drafting.sheets import draw_member, draw_sheets

__all__ = ["draw_member", "draw_sheets"]
