"""The six corrections of NOAA Technical Memorandum NOS NGS 34 (Balazs and Young, 1982)."""

from .all_six import correct
from .statuses import Correction, Corrections

__all__ = ["Correction", "Corrections", "correct"]
