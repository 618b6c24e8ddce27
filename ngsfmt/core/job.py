"""Who did a survey and why: what a submission's heading needs."""

import datetime
from typing import Annotated

import attrs

Order = Annotated[str, "an order and class, of which each kind of survey has its own"]


@attrs.frozen
class LineHeading:
    """A line of the survey. Runnings belong to it through their `line` column."""

    id: str
    number: str = ""  # NGS's accession number, such as L12345
    part: str = ""
    title: str = ""
    order: Order = ""
    releveled: bool = False
    states: tuple[str, ...] = ()
    chief: str = ""
    comments: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()  # in line order, where the user states it


@attrs.frozen
class Waiver:
    """A rule that is not to reject this survey, and why."""

    rule: str
    reason: str
    file: str = ""
    file_line: int = 0


@attrs.frozen
class Job:
    """The project as a whole."""

    title: str = ""
    code: str = ""
    agency_code: str = ""
    agency_name: str = ""
    date: datetime.date | None = None
    order: Order = ""  # intended
    datum: str = ""  # such as NAVD88
    simulated: bool = False
    lines: tuple[LineHeading, ...] = ()
    waivers: tuple[Waiver, ...] = ()
