"""Scenario files: read, checked against the registry, and resolved to a policy."""

from fidelio.scenario.scenario import Scenario

__all__ = ["Scenario"]
