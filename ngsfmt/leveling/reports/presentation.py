"""Leveling's parts of every output, in one record."""

from ngsfmt.reporting.presentation import Presentation
from . import csv_tables, document, json_members, summary, tables

PRESENTATION = Presentation(
    remedies=summary.remedies,
    to_observe_again=tables.releveling_table,
    facts=summary.check_facts,
    tables=summary.check_tables,
    tabled="section, loop and height",
    is_among_facts=summary.is_among_facts,
    key_figures=document.key_figures,
    chapters=document.chapters,
    before_submitting=document.UNCONFIRMED_LAYOUT,
    counts=json_members.counts,
    json_members=json_members.members,
    csv_tables={"csv": csv_tables.heights_csv, "residuals": csv_tables.residuals_csv},
    adjustment=summary.adjustment,
)
