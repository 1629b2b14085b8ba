"""EN 1995-1-1, for the section of one timber member."""
