"""Mechanisms, their motion, the textbook constructions, and drawings of them."""
