"""The Earth, the Sun and the Moon."""
