"""Reads typed answers, marks them, and writes the gradebook, feedback and exports."""
