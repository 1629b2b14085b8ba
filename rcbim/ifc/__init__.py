"""The only package that uses ifcopenshell."""
