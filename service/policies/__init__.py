"""Solving models and looking up their policies."""
