"""What a student is given: the notebook, the parcel of problems inside it, and printed sheets."""
