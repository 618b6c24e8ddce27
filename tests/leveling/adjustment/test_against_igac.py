"""The Bosconia circuit of the IGAC paper, doi:10.18180/tecciencia.2019.26.3."""

import numpy as np
import pytest

import ngsfmt
from tests.helpers import ROOT, found

FOLDER = ROOT / "examples" / "bosconia"
# Table 8, column Vi, in hundredths of a millimetre.
TABLE_8 = [
    *(-9, 20, -52, -22, -14, 14, -42, -14, -34, 5, -1, 28, -18, 18),
    *(-32, 1, 7, 33, 9, 43, -13, 24, -59, -22, -4, 35, -92, -34),
]


@pytest.fixture(scope="module")
def survey():
    return ngsfmt.read(FOLDER / "runnings.csv", marks=FOLDER / "marks.csv")


def test_table_8_from_the_papers_own_conditions_and_weights(survey):
    temperature_mm = ngsfmt.check(survey).evidence.corrections.by_kind["rod_temperature"].mm
    pairs = np.delete(np.kron(np.eye(14), [1, 1]), [2, 6], axis=0)
    conditions = [*pairs, [1, 0] * 14, [0, 1] * 14]
    runnings = survey.runnings
    result = ngsfmt.adjust_by_conditions(
        runnings.dh_m + temperature_mm / 1000, conditions, weights=runnings.length_km**-0.5
    )
    # The paper's residuals are observed minus adjusted.
    assert -result.residuals * 1e5 == pytest.approx(TABLE_8, abs=1)
    assert result.sigma0 * 100 == pytest.approx(0.05478, abs=3e-5)
    assert result.dof == 14
    assert np.array(conditions) @ result.adjusted == pytest.approx(0, abs=1e-12)


def test_the_circuit_closes_to_first_order_yet_holds_two_misprints(survey):
    result = ngsfmt.check(survey, order="1-I")
    temperature_mm = result.evidence.corrections.by_kind["rod_temperature"].mm
    assert temperature_mm[[2, 3, 22, 27]] == pytest.approx(
        [0.1509, -0.264, -0.2762, 0.1271], abs=1e-4
    )
    assert (result.verdict, result.adjustment.dof) == ("incomplete", 15)
    assert [finding.marks for finding in found(result, "section-shorter-than-chord")] == [
        ("CS-1271", "CS-1272"),
        ("CS-1272", "CS-1278"),
    ]
    assert [finding.value for finding in found(result, "implausible-expansion")] == [9e-6]


@pytest.mark.parametrize(
    ("conditions", "weights", "message"),
    [
        ([[1, 1, 0], [0, 1, 1], [1, 2, 1]], None, "not independent"),
        ([[1, 1]], None, "do not fit"),
        ([[1, 1, 1]], [1, 0, 1], "above zero"),
    ],
)
def test_unusable_conditions_are_refused(conditions, weights, message):
    with pytest.raises(ngsfmt.InputError, match=message):
        ngsfmt.adjust_by_conditions([1.0, 2.0, -3.1], conditions, weights)
