"""Spreadsheets of layouts."""
