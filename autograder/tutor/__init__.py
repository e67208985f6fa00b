"""The marker, asked sooner: a verdict on each step, hints for the next, and the skills that they practise."""
