"""What each text format is: one Lark grammar a format."""
