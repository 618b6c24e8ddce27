"""The sparse least-squares adjustment, and the statistics that follow from it."""

from ngsfmt.adjustment.datum import Datum, choose_datum
from ngsfmt.adjustment.least_squares import adjust_network
from ngsfmt.adjustment.results import Adjustment
from ngsfmt.adjustment.weights import Weights

__all__ = ["Adjustment", "Datum", "Weights", "adjust_network", "choose_datum"]
