"""From scanned sheets to the text that a student could have typed. Only `readings` is light to import."""
