"""Sequences as walks of the graph: the aligner, GAF, and the passes of walks through sites."""
