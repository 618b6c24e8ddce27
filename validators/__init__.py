"""What is required: one TOML rule book a standard."""
