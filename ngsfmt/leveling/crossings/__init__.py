"""Heights carried across an obstacle by GNSS.

The methods and equation numbers are those of P. Banasik and K. Bujakowski, "The use of quasigeoid
in leveling through terrain obstacles", Reports on Geodesy and Geoinformatics 104 (2017), 57-64.
"""

from .plan import Plan, plan_crossing
from .slope import Slope, SlopeMap
from .transfer import Transfer, transfer_height

__all__ = ["Plan", "Slope", "SlopeMap", "Transfer", "plan_crossing", "transfer_height"]
