"""A mechanism as data, and the file, shorthands, units and notation that describe one."""
