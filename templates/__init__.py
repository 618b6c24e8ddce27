"""What a report looks like: Jinja templates."""
