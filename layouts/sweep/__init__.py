"""Sweep: how does a result depend on a parameter?"""
