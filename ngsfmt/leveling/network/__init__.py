"""Sections, connected parts, lines and loops."""

from ngsfmt.leveling.network.chains import Chains, links_of
from ngsfmt.leveling.network.loops import Loops
from ngsfmt.leveling.network.sections import Sections
from ngsfmt.leveling.network.topology import Network, Reach

__all__ = ["Chains", "Loops", "Network", "Reach", "Sections", "links_of"]
