"""The model: marks, runnings, setups, equipment, and where each came from."""

from ngsfmt.survey.equipment import Calibration, CollimationCheck, Equipment, Level, Rod
from ngsfmt.survey.job import Job, LineHeading, Waiver
from ngsfmt.survey.model import Survey
from ngsfmt.survey.provenance import Notice, Source
from ngsfmt.survey.tables import Marks, Runnings, Setups, Sights

__all__ = [
    "Calibration",
    "CollimationCheck",
    "Equipment",
    "Job",
    "Level",
    "LineHeading",
    "Marks",
    "Notice",
    "Rod",
    "Runnings",
    "Setups",
    "Sights",
    "Source",
    "Survey",
    "Waiver",
]
