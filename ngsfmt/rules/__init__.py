"""Rule books, the engine that applies them, findings and the verdict."""
