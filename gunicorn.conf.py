"""What a plain `gunicorn app:server` reads: mcrx's settings, at gunicorn's own default address."""

from mcrx_server import gunicorn_settings

globals().update({k: v for k, v in vars(gunicorn_settings).items() if k != "bind" and k[0] != "_"})
