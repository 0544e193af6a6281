"""What a letter stands for on the other strand, and in VCF. Each table is indexed by byte."""

import numpy as np

CODES = b"ACGTURYKMBVDHSWNacgturykmbvdhswn"
COMPLEMENT = np.arange(256, dtype=np.uint8)
COMPLEMENT[list(CODES)] = list(b"TGCAAYRMKVBHDSWNtgcaayrmkvbhdswn")
# VCF has no other bases. An IUPAC code is N to bcftools too.
AS_VCF = np.full(256, ord("N"), dtype=np.uint8)
AS_VCF[list(b"ACGTUacgtu")] = list(b"ACGTTACGTT")


def other_strand(bases: bytes) -> bytes:
    """Return the reverse complement."""
    return bases[::-1].translate(COMPLEMENT.data)
