"""Problem families, bands, per-student variants, rosters and handouts."""

from .quantities.bands import default_bands

__all__ = ["default_bands"]
