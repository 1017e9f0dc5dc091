"""What a lane keeps in the browser between requests, so that the server keeps nothing."""

import hashlib
from typing import Any

import numpy as np
import orjson
from pydantic import BaseModel, ConfigDict, NonNegativeInt


class Saved(BaseModel):
    """The results of the first `done` steps of the job with this `key`."""

    key: str = ""
    done: NonNegativeInt = 0
    results: Any = None


class State(BaseModel):
    """A lane's state. It comes back checked, not trusted. A subclass can add fields."""

    model_config = ConfigDict(allow_inf_nan=False, extra="forbid")

    #: By element, the fingerprint of what it was drawn from.
    drawn: dict[str, str] = {}
    jobs: dict[str, Saved] = {}
    running: bool = False


def fingerprint(*values: object) -> str:
    """A short hash that is the same on every replica, to tell whether a result still applies."""
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS
    return hashlib.blake2b(orjson.dumps(values, _as_list, options), digest_size=8).hexdigest()


def _as_list(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else list(value)
