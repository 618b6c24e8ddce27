"""python -m ngsfmt"""

from ngsfmt.cli import main

raise SystemExit(main())
