"""The instructor's desk: the commands' own functions behind screens and buttons. It stores nothing itself.

The browser sends a button's action with its form. `actions` does it, and `screens` answers with the next screen.
"""
