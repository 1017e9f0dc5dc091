"""Serving the page: the command, HTTP and the worker processes."""
