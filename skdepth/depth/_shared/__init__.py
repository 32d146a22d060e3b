"""The machinery that several depths, or the users of depths, have in common."""
