"""A pile of scans: kept as it came, accounted for, and made into the text that each student could have typed."""
