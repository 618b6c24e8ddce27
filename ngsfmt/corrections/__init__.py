"""The six corrections of NOAA Technical Memorandum NOS NGS 34 (Balazs and Young, 1982)."""

from ngsfmt.corrections.applying import correct
from ngsfmt.corrections.results import Correction, Corrections

__all__ = ["Correction", "Corrections", "correct"]
