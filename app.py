"""The mcrx dashboard: `gunicorn app:server` serves it, and so does `python app.py`."""

from mcrx_server.application import app, create_app, server
from mcrx_server.command import main

__all__ = ["app", "create_app", "main", "server"]

if __name__ == "__main__":
    main()
