"""Interactive figures. The kernel solves and draws; the browser only shows SVG and reports events."""
