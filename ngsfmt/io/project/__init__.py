"""The tables of survey.toml, and the files that it names."""
