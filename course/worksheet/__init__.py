"""The student's worksheet: what its front end is told of a problem, and its two hosts, a page and a widget."""
