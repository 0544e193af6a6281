"""Depth from the tags that give a total over the segment."""

from libc.math cimport NAN
from libc.stdint cimport int64_t, uint8_t

from gfatools_sb.gfa._grammar cimport NO_TAG, TAG_KC, TAG_rd


def divide_counts(
    float[::1] depths, const uint8_t[::1] tags, const int64_t[::1] lengths, int64_t overlap
):
    """Turn totals into depths. A segment has as many k-mers as bases beyond one overlap."""
    cdef Py_ssize_t i
    cdef int64_t units
    with nogil:
        for i in range(min(depths.shape[0], tags.shape[0], lengths.shape[0])):
            if tags[i] == TAG_rd:  # hifiasm counts the reads besides the one that is spelled
                depths[i] += 1
            elif TAG_KC <= tags[i] < NO_TAG:
                units = lengths[i] - overlap if tags[i] == TAG_KC else lengths[i]
                depths[i] = depths[i] / max(units, 1) if lengths[i] else NAN
