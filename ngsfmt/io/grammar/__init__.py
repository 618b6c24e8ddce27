"""Formats with a record to a line.

A Lark grammar defines each format's records. Lark itself parses the lines of the office formats.
The fast readers of the levels' files are derived from the grammar (see row_scanner), and so are
the Blue Book's reader and writer (see ngsfmt.io.bluebook).
"""
