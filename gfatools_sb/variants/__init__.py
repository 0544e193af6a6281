"""From bubbles to variants: their place on a reference, their alleles, and who has which."""
