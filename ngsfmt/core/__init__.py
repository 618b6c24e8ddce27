"""What every kind of survey is made of: errors, tables, provenance, the job and its classes."""
