"""The strains of mixed samples. Written on the public API alone, as a plugin would be."""
