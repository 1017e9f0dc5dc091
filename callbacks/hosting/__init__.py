"""Serving the page to many people: HTTP, heavy work and the server process."""
