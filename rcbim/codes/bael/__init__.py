"""BAEL 91 and its 1999 revision, in its own symbols: one pure function per formula."""
