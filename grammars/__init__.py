"""The Lark grammars of the line-based formats."""
