"""What leveling adds to the summary, the report and the JSON."""
