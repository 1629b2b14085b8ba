"""The building as a space frame: rigid joints, floors that tie it, and walls that brace it."""
