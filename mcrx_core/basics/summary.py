"""Short reprs for results, whose arrays would otherwise fill the screen."""

import textwrap
from collections.abc import Callable
from typing import TypeVar

import numpy as np

_Class = TypeVar("_Class", bound=type)


def summarised(*names: str) -> Callable[[_Class], _Class]:
    """Give a class a repr that shows only these attributes, rounded or cut short."""

    def describe(self: object) -> str:
        parts = (f"{name}={_short(getattr(self, name))}" for name in names)
        return f"<{type(self).__name__} {', '.join(parts)}>"

    def decorate(cls: _Class) -> _Class:
        setattr(cls, "__repr__", describe)  # noqa: B010
        return cls

    return decorate


def _short(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {'×'.join(map(str, value.shape))}>"
    return f"{value:.4g}" if isinstance(value, float) else textwrap.shorten(repr(value), 100)
