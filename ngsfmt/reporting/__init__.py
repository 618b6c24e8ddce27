"""Results for people and for CI, whatever the kind of survey."""
