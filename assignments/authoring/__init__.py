"""Problem families: their files, their givens, and the drawing of fair variants from them."""
