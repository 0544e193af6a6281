"""Finding the bubbles: the two detectors."""
