"""Variants from reads: find candidates, put them in a graph, and judge each by its reads."""
