"""The raw files of digital levels."""
