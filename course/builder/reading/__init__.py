"""A file's text: its lines, the one variant that is drawn, and as much of a mechanism as it yet describes."""
