"""Imports, their origins, and exports."""
