"""Simulate: do real random walks agree?"""
