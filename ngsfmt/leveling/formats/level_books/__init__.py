"""Level books and listings: tables of rod readings."""
