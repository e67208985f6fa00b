"""The changes that can be made to a file: by the tools on the sheet, and by the controls beside it."""
