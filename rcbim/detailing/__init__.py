"""Required steel in; cages of real bars out."""
