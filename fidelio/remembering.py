"""Sparing the solver work that depends on instruments alone.

An instrument stays the same array until a shock or a target changes it, and nothing writes into it.
"""

from collections.abc import Callable
from functools import wraps
from operator import is_
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])


def remembered(method: Method) -> Method:
    """Gives the last result again while the arguments are the very same objects.

    The method must read nothing else that changes, and callers must not write into its result.
    """
    key = f"_last_{method.__name__}"

    @wraps(method)
    def recall(self: object, *arguments: object) -> object:
        last = vars(self).get(key)
        if last is None or not all(map(is_, arguments, last[0])):
            last = vars(self)[key] = arguments, method(self, *arguments)
        return last[1]

    return cast(Method, recall)
