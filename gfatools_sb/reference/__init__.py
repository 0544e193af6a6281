"""The one place that turns `--ref`, `--ref-fasta`, `--consensus` or rGFA into walks."""
