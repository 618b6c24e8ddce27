"""Sections, connected parts, lines and loops."""

from .chains import Chains, links_of
from .loops import Loops
from .sections import Sections
from .topology import Network, Reach

__all__ = ["Chains", "Loops", "Network", "Reach", "Sections", "links_of"]
