"""python -m ngsfmt"""

from ngsfmt.cli import program

raise SystemExit(program())
