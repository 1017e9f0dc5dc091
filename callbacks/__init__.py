"""Thin wiring: settings in, calls to the core, calls to the layouts."""
