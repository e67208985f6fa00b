"""What is kept of the marking: nbgrader's gradebook, and the notebooks that its formgrader shows."""
