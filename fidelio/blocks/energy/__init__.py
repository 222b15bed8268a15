"""Energy use, emissions and carbon pricing."""
