"""The built-in rule books."""
