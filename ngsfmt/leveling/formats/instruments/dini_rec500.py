"""Trimble and Zeiss DiNi files in the Rec500 layout, which states no unit."""

from functools import partial

from .dini_log import survey_of_dini

read = partial(survey_of_dini, grammar="rec500")
