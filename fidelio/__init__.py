"""The FIDELIO model: arrays in, arrays out."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fidelio.scenario import Scenario

__all__ = ["Scenario"]


def __getattr__(name: str) -> Any:
    # The command line imports this package for its errors, and should not wait for NumPy.
    if name != "Scenario":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from fidelio.scenario import Scenario

    return Scenario
