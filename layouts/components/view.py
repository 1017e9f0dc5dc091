"""What the page needs to know about a view."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mcrx_core.basics.fields import Field


class View(NamedTuple):
    """A tab: the question that it answers, its own settings, and its fixed components."""

    name: str
    question: str
    options: Sequence[Field]
    build: Callable[[], list[Any]]
