"""The builder: each gesture on its sheet is an edit of an ordinary mechanism file or family."""
