"""Surveys with known true heights. Their errors come from physics, never from the corrections."""
