"""Compares the models of a study: the findings in its folder, their figures, and the report."""
