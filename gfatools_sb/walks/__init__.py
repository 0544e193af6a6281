"""Sequences as walks of the graph: the aligner, GAF input, and coverage from alignments."""
