"""From what an origin knows, a `Draft`, to balanced and complete `Accounts`."""

from fidelio_warehouse.accounts.draft import Accounts, Draft

__all__ = ["Accounts", "Draft"]
