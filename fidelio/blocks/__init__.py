"""The blocks from which models are composed, a folder for each topic."""
