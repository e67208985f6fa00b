"""What an instructor takes away: results, the class report, exports and the print run."""
