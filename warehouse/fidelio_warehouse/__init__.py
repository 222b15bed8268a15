"""The FIDELIO warehouse: one DuckDB file with the accounts, the coefficients and every run."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fidelio_warehouse.warehouse import Warehouse

__all__ = ["Warehouse"]


def __getattr__(name: str) -> Any:
    # Lazy, so that commands which need no arrays start quickly.
    if name == "Warehouse":
        from fidelio_warehouse.warehouse import Warehouse

        return Warehouse
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
