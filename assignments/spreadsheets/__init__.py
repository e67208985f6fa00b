"""Spreadsheets as rows of text, however they were saved."""
