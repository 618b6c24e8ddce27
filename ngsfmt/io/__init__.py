"""Files: their bytes, their encodings, and what the formats of every kind of survey share."""
