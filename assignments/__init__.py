"""Problem families, bands, per-student variants, rosters and handouts."""
