"""What the lines of GFA mean. Readers, edits and `convert` all get that from here."""
