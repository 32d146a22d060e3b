"""Validate any accepted input, and convert it to ``Curves``."""
