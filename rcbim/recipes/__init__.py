"""Recipes for IfcPatch, which finds them through IFCPATCH_RECIPE_DIR."""

from pathlib import Path

FOLDER = str(Path(__file__).parent)
