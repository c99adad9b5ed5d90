"""Text for people: tables, notes, and the names of options."""
