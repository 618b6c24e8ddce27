"""The sparse least-squares adjustment, and the statistics that follow from it."""

from ngsfmt.leveling.adjustment.datum import Datum, choose_datum
from ngsfmt.leveling.adjustment.least_squares import adjust_network
from ngsfmt.leveling.adjustment.results import Adjustment
from ngsfmt.leveling.adjustment.weights import Weights

__all__ = ["Adjustment", "Datum", "Weights", "adjust_network", "choose_datum"]
