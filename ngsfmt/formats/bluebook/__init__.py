"""NGS's Blue Book data sets."""
