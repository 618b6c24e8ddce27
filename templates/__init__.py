"""Jinja templates, and the JSON Schema of a result."""
