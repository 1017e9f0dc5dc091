"""Files from the browser."""

import base64
from typing import Any

from mcrx_core import InputError


def uploaded(payload: Any) -> tuple[str, bytes]:
    """The name and contents of a file from `widgets.upload`."""
    try:
        return str(payload["name"])[:80], base64.b64decode(payload["content"], validate=True)
    except (TypeError, KeyError, ValueError):
        raise InputError("The file did not arrive whole. Choose it again.") from None
