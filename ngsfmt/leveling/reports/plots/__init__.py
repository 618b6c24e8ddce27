"""The plots of a leveling survey and of a crossing."""
