"""Sections, connected parts, lines and loops."""

from ngsfmt.network.chains import Chains, links_of
from ngsfmt.network.loops import Loops
from ngsfmt.network.sections import Sections
from ngsfmt.network.whole import Network, Reach

__all__ = ["Chains", "Loops", "Network", "Reach", "Sections", "links_of"]
