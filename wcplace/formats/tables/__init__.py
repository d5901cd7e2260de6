"""Rows and columns, as people and spreadsheets write them: lists and matrices."""
