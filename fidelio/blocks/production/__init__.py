"""Costs, input demands and value added."""
