"""The 80-column records of NGS's Blue Book data sets, read and written by their grammars.

A Lark grammar defines the records. Lark compiles it, but parses no file: the reader and the writer
both take each field's columns and pattern from the compiled grammar.
"""
