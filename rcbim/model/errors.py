"""The one error that rcbim raises on purpose."""


class RcbimError(Exception):
    """Nothing could be done. The message names the file or setting and the cause."""
