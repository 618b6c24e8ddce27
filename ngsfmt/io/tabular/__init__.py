"""Tables as people save them: text or workbook, to grid, to named and typed columns."""
