"""Measures, the rule-book engine, findings and the verdict."""
