"""Receptors: what does the layout change?"""
