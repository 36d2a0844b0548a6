"""From a study's folder to its report: the findings, their figures, and the files of those."""
