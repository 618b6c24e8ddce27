"""The model: marks, runnings, setups, equipment, and where each came from."""

from ngsfmt.core.job import Job, LineHeading, Waiver
from ngsfmt.core.provenance import InputRule, Notice, NoticeRule
from .equipment import Calibration, CollimationCheck, Equipment, Level, Rod
from .notice_rules import LevelingRule
from .survey import Source, Survey
from .tables import Marks, Runnings, Setups, Sights

__all__ = [
    "Calibration",
    "CollimationCheck",
    "Equipment",
    "InputRule",
    "Job",
    "Level",
    "LevelingRule",
    "LineHeading",
    "Marks",
    "Notice",
    "NoticeRule",
    "Rod",
    "Runnings",
    "Setups",
    "Sights",
    "Source",
    "Survey",
    "Waiver",
]
