"""Formats with a record to a line, read by their Lark grammars."""
