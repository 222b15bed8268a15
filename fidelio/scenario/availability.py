"""Which models, or failing that which blocks, have an instrument or a variable."""

from collections.abc import Callable
from functools import cache

from fidelio.models import BLOCKS, DEFAULT_MODEL, MODELS, Model, choose_model


def models_with(has: Callable[[Model], bool]) -> list[str]:
    return [name for name in MODELS if has(_model(name))]


def blocks_with(has: Callable[[Model], bool], model: str = DEFAULT_MODEL) -> list[str]:
    """The settings that would give it to this model, as a scenario writes them."""
    return [
        f'{slot} = "{block}"'
        for slot, blocks in BLOCKS.items()
        for block in blocks
        if has(_model(model, (slot, block)))
    ]


@cache
def _model(name: str, *swaps: tuple[str, str]) -> Model:
    return choose_model(name, dict(swaps))
