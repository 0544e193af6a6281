"""The picture of a whole graph: what to show, and where each line goes."""
