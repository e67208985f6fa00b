"""A problem as it is frozen for one student, what they may see of it, and how strictly it is marked."""
