"""The model: marks, runnings, setups, equipment, and where each came from."""

from ngsfmt.core.job import Job, LineHeading, Waiver
from ngsfmt.core.provenance import InputRule, Notice, NoticeRule, Source
from ngsfmt.leveling.model.equipment import Calibration, CollimationCheck, Equipment, Level, Rod
from ngsfmt.leveling.model.notice_rules import LevelingRule
from ngsfmt.leveling.model.survey import Survey
from ngsfmt.leveling.model.tables import Marks, Runnings, Setups, Sights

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
