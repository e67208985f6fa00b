"""The solver: Assur groups, solved in turn, in one assembly."""
