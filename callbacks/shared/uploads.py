"""Files from the browser."""

import base64
from typing import Any

from mcrx_core import InputError
from mcrx_core.basics.fields import MEGABYTE


def uploaded(payload: Any, max_bytes: int) -> tuple[str, bytes]:
    """The name and contents of a file from `upload_button`, whose limit is also `max_bytes`.

    The payload has the file's `name`, its `size` in bytes and its `content` in base64. The browser
    leaves out the content of a file that is too large or cannot be read.
    """
    try:
        name, text = str(payload["name"])[:80], payload["content"]
        content = None if text is None else base64.b64decode(text, validate=True)
        size = float(payload["size"] if content is None else len(content))
    except (TypeError, KeyError, ValueError, OverflowError):
        raise InputError("The file did not arrive whole. Choose it again.") from None
    if size > max_bytes:
        raise InputError(
            f"“{name}” is {size / MEGABYTE:,.2f} MB, over the limit of "
            f"{max_bytes / MEGABYTE:g} MB. Remove what is not needed from it."
        )
    if content is None:
        raise InputError(f"“{name}” could not be opened. Choose it again.")
    return name, content
