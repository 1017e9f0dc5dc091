"""gunicorn's settings, for `--config python:mcrx_server.gunicorn_settings`."""

import gc
import math
import os
import threading
from pathlib import Path
from typing import Any

from mcrx_server.background import ADMITTED, background_process


def available_cpus(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """The CPUs that this process may use: in a container its quota, not the host's count."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((cgroup / f).read_text() for f in files).split())
        except (OSError, ValueError):  # no such file, or "max"
            continue
        if quota > 0:
            return min(count or 1, math.ceil(quota / period))
    return count or 1


# Past this, more replicas serve better than more workers, and memory stays predictable.
_MAX_WORKERS = 8

bind = f"0.0.0.0:{os.environ.get('PORT') or 8050}"
workers = int(os.environ.get("WEB_CONCURRENCY") or min(available_cpus(), _MAX_WORKERS))
worker_class = "gthread"
threads = ADMITTED + 2  # so that threads waiting on heavy work never hold up a slider
preload_app = True
graceful_timeout = 8  # within the 10 s that Docker waits before it kills
keepalive = 75
limit_request_line = 8190
control_socket_disable = True
if Path("/dev/shm").is_dir():
    worker_tmp_dir = "/dev/shm"  # writable even when the root file system is not


def post_worker_init(_worker: object) -> None:
    gc.freeze()  # spares each full collection a walk through all that was imported
    background_process.start()  # now, so that the first sweep does not wait for its imports


_in_hand: set[int] = set()


def pre_request(_worker: object, request: Any) -> None:
    """Hang up after this request if the worker is crowded, so that visitors spread out evenly.

    A kept-alive connection would otherwise stay with whichever worker happened to accept it.
    """
    _in_hand.add(threading.get_ident())
    if len(_in_hand) >= threads:
        request.force_close()


def post_request(_worker: object, _request: object) -> None:
    _in_hand.discard(threading.get_ident())
