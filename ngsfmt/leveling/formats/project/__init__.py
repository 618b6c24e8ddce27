"""survey.toml and the field log."""
