"""Errors whose message is written for the user."""


class FidelioError(Exception):
    """Something failed for a reason that the message explains."""


class InputError(FidelioError):
    """Bad input; the message names the place, the cause and the fix."""


class SolveError(FidelioError):
    """A year has no acceptable solution; the message names the year, region and variable."""


class CheckError(FidelioError):
    """Data or results broke a check."""
