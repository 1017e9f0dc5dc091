"""The receiver, as the one value that both solvers and the simulator take."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

from mcrx_core.geometry.patches import Patches
from mcrx_core.geometry.placement import Layout, place

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Receiver(NamedTuple):
    """The receiver's surface on the unit sphere: perfectly absorbing patches on a reflecting cell.

    A further property of the surface belongs here, without dimensions. Results are cached by this
    value, so one solution serves every r_R, and no cache can overlook the new property.
    """

    layout: Layout

    @property
    def patches(self) -> Patches:
        return place(self.layout)


def takes_layout(function: _Function) -> _Function:
    """Let a function of a `receiver` be given a bare `layout`, as release 0.1 had it."""

    @functools.wraps(function)
    def wrapper(*args: Any, **keywords: Any) -> Any:
        if "layout" in keywords:
            keywords["receiver"] = Receiver(keywords.pop("layout"))
        return function(*(Receiver(a) if isinstance(a, Layout) else a for a in args), **keywords)

    return cast(_Function, wrapper)
