"""Files to and from a Survey: a module a format, listed in `catalogue`."""
