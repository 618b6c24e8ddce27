"""The 80-column records of NGS's Blue Book data sets, read and written by their grammars."""
