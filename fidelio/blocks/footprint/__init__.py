"""Emissions embodied in final demand."""
