"""Wages, employment and unemployment."""
