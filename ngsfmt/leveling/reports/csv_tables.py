"""An adjustment's heights and residuals as CSV."""

from ngsfmt.core.columns import Column, known
from ngsfmt.io.tabular.csv_writer import csv_text
from ngsfmt.leveling.analysis.evidence import Solution


def heights_csv(solution: Solution) -> str:
    """A row for each adjusted mark. The last two columns come only with gravity."""
    adjustment = solution.adjustment
    columns: dict[str, Column] = {
        "mark": adjustment.marks,
        "height_m": adjustment.height_m,
        "sd_mm": adjustment.sd_mm,
        "sd_apriori_mm": adjustment.sd_apriori_mm,
        "held": adjustment.datum.is_held,
        "assumed": adjustment.datum.is_assumed,
    }
    if adjustment.geopotential_gpu is not None and adjustment.dynamic_height_m is not None:
        columns["geopotential_gpu"] = adjustment.geopotential_gpu
        columns["dynamic_height_m"] = adjustment.dynamic_height_m
    if not (rows := known(adjustment.height_m)).all():
        columns = {name: column[rows] for name, column in columns.items()}
    return _written(columns)


def residuals_csv(solution: Solution) -> str:
    """A row for each running, in the input's order."""
    runnings, adjustment = solution.survey.runnings, solution.adjustment
    return _written(
        {
            "from": runnings.from_mark,
            "to": runnings.to_mark,
            "dh_m": runnings.dh_m,
            "corrected_dh_m": solution.corrections.corrected_dh_m,
            "length_km": runnings.route_km,
            "sigma_mm": adjustment.weights.sigma_mm,
            "residual_mm": adjustment.residual_mm,
            "redundancy": adjustment.redundancy,
            "normalized_residual": adjustment.normalized_residual,
            "rejected": runnings.rejected,
        }
    )


def _written(columns: dict[str, Column]) -> str:
    """Heights and the like to a tenth of a micrometre, so that rounding never shows."""
    decimals = {
        name: 0 if column.dtype == bool else 7 if name.endswith(("_m", "_gpu", "_km")) else 4
        for name, column in columns.items()
        if column.dtype != object
    }
    return csv_text(columns, decimals)
