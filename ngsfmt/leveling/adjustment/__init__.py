"""The sparse least-squares adjustment, and the statistics that follow from it."""

from .datum import Datum, choose_datum
from .least_squares import adjust_network
from .results import Adjustment
from .weights import Weights

__all__ = ["Adjustment", "Datum", "Weights", "adjust_network", "choose_datum"]
