"""Trimble and Zeiss DiNi files in the M5 layout."""

from functools import partial

from .dini_log import survey_of_dini

read = partial(survey_of_dini, grammar="m5")
