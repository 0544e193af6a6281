"""Depth, judged where it is: sequencing errors, repeats, causes and copy numbers."""
