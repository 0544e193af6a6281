"""The GFA lines of an edited graph: those of its source, dropped, moved or left alone."""
