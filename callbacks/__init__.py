"""A folder for each view: settings in, a call to the core, a call to `layouts`."""

import sys

import mcrx_server

# Release 0.1 was served with `gunicorn -c python:callbacks.hosting.gunicorn_settings`.
sys.modules[f"{__name__}.hosting"] = mcrx_server
