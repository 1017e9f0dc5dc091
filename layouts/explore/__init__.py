"""Explore: what does this receiver do?"""
