"""Measures: each gives a value and a place for every item of a kind, or says what it lacks."""

from ngsfmt.leveling.measures import (
    closures,
    control,
    crossings,
    equipment,
    geometry,
    nearby_control,
    plausibility,
    procedures,
    sights,
    statistics,
)
from ngsfmt.leveling.measures.catalogue import MEASURES

__all__ = [
    "MEASURES",
    "closures",
    "control",
    "crossings",
    "equipment",
    "geometry",
    "nearby_control",
    "plausibility",
    "procedures",
    "sights",
    "statistics",
]
