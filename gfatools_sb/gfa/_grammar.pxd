# The one reading of each GFA record type. Each function starts at the tab after the record's
# letter, and leaves `at` before the fields that it does not read.

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from gfatools_sb.text._fields cimport (
    At, Span, ends_field, is_digit, is_named, is_tag, next_field, read_digits, trimmed,
    whole_number,
)

cdef enum:
    MAX_OVERLAP = 0x7FFFFFFF

# `kinds.py` has the next four lists, in the same order.
cdef enum Kind:
    OTHER, SEGMENT, LINK, CONTAINMENT, INNER_EDGE, JUMP, GAP, FRAGMENT, PATH

cdef enum Fault:
    FINE, UNTIDY, TOO_FEW_FIELDS, BAD_NAME, BAD_ORIENTATION, BAD_POSITION, TOO_LONG, BINARY

cdef enum Form:  # of an overlap or a distance
    UNSTATED, CIGAR, NUMBER, UNREADABLE_FORM

cdef enum DepthTag:
    TAG_DP, TAG_dp, TAG_km, TAG_ka, TAG_rd, TAG_ll, TAG_KC, TAG_RC, TAG_FC, NO_TAG

cdef enum Place:  # of an edge's alignment on an oriented segment
    START, END, WHOLE, EITHER

cdef struct Segment:
    Span name, sequence
    int64_t stated_length  # GFA2's, or -1

cdef struct Pair:  # an L, C, J, E or G line. Side 0 is the segment that it names first.
    Kind kind
    Span[2] names
    bint[2] reverse
    int first  # the side that a link leaves, or that contains the other
    int64_t[2] covered  # the bases of each side that are aligned
    int64_t[4] positions  # an edge's two intervals; or first a containment's place, or a distance
    bint[4] marked  # by position: whether it has a $
    int64_t[2] claims  # the length that a side must have if the edge is to be a link, or -1
    Span alignment
    Form form
    At rest  # the tab after the signs, or after an edge's positions
    Span culprit


cdef inline bint is_sign(uint8_t byte) noexcept nogil:
    return byte == c"+" or byte == c"-"


cdef inline DepthTag depth_tag(At tag) noexcept nogil:
    cdef const char *names = b"DPdpkmkardllKCRCFC"
    cdef int i
    for i in range(<int>NO_TAG):
        if is_named(tag, names + 2 * i):
            return <DepthTag>i
    return NO_TAG


cdef inline int depth_rank(DepthTag tag) noexcept nogil:
    """A depth beats a mean, and that a count. Of equals on one line, the first stands."""
    return (tag >= TAG_km) + (tag >= TAG_KC) + (tag >= TAG_RC) + (tag >= NO_TAG)


cdef inline Form read_overlap(Span field, int64_t *first, int64_t *second) noexcept nogil:
    """Read the bases that an overlap covers on each of its segments; 0 if that cannot be told.

    The field is a CIGAR, a plain length, `*`, empty, or gfatools' `first:second`, of which either
    may be left out.
    """
    cdef At at = field.start, stop = trimmed(field).stop
    cdef int64_t count, on_first = 0, on_second = 0
    cdef uint8_t operation
    cdef Form form = CIGAR
    first[0] = second[0] = 0
    if at == stop or at[0] == c"*" and at + 1 == stop:
        return UNSTATED
    if at[0] == c":":
        at, form = at + 1, NUMBER
    while at < stop:
        count = read_digits(&at)
        if not 0 <= count <= MAX_OVERLAP:
            return UNREADABLE_FORM
        operation = at[0]
        if at == stop:  # a number with no letter
            operation, form = c"M", NUMBER
        at += 1
        if operation == c"M" or operation == c"=" or operation == c"X":
            on_first += count
            on_second += count
        elif operation == c"D" or operation == c"N":
            on_first += count
        elif operation == c"I" or operation == c"S":
            on_second += count
        elif operation == c":":
            on_first, form = count, NUMBER
            on_second = whole_number(Span(at, stop)) if at < stop else count
            break
        elif operation != c"H" and operation != c"P":
            return UNREADABLE_FORM
    if on_first > MAX_OVERLAP or not 0 <= on_second <= MAX_OVERLAP:
        return UNREADABLE_FORM
    first[0], second[0] = on_first, on_second
    return form


cdef inline Form read_distance(Span field, int64_t *distance) noexcept nogil:
    cdef bint negative = field.start[0] == c"-"
    cdef int64_t size = whole_number(Span(field.start + negative, field.stop))
    distance[0] = 0 if size < 0 else -size if negative else size
    return UNSTATED if size < 0 else NUMBER


cdef inline Fault read_segment(At *at, At stop, Segment *segment) noexcept nogil:
    """Each line tells its own version: GFA2 has a number where GFA1 has the sequence."""
    cdef At after, line_end
    segment.name, segment.stated_length = next_field(at), -1
    segment.sequence = Span(at[0], at[0])
    if at[0][0] == c"\n":
        return TOO_FEW_FIELDS
    if is_digit(at[0][1]):
        after = at[0]
        segment.stated_length = whole_number(next_field(&after))
        if segment.stated_length >= 0:
            at[0] = after
    if at[0][0] == c"\t" and not is_tag(at[0] + 1):
        after = at[0] + 1
        if ends_field(after[0]) or ends_field(after[1]):
            next_field(at)
        else:  # the library's search is faster on more than a few bases
            line_end = <At>memchr(after, c"\n", stop - after)
            at[0] = <At>memchr(after, c"\t", line_end - after)
            at[0] = at[0] if at[0] else line_end
        segment.sequence = trimmed(Span(after, at[0]))
        if after[0] == c"*" and after + 1 == segment.sequence.stop:
            segment.sequence.stop = after
    return FINE


cdef inline Fault read_pair(uint8_t letter, At *at, Pair *pair) noexcept nogil:
    """Read an L, C, J, E or G line up to its tags."""
    cdef bint gfa2 = letter == c"E" or letter == c"G"
    pair.kind = (
        LINK if letter == c"L" else CONTAINMENT if letter == c"C" else JUMP if letter == c"J"
        else GAP if letter == c"G" else INNER_EDGE
    )
    pair.first, pair.claims[0], pair.claims[1] = 0, -1, -1
    if gfa2:
        next_field(at)
    cdef Fault fault = read_ends(at, pair, gfa2)
    if not fault and letter == c"E":
        fault = read_intervals(at, pair)
    if fault:
        return fault
    pair.rest = at[0]
    if letter == c"C":
        pair.positions[0] = whole_number(optional_field(at))
    pair.alignment = trimmed(optional_field(at))
    if pair.kind == JUMP or pair.kind == GAP:
        pair.form = read_distance(pair.alignment, &pair.positions[0])
        return FINE
    pair.form = read_overlap(pair.alignment, &pair.covered[0], &pair.covered[1])
    if letter == c"E":
        settle_edge(pair)
    return FINE


cdef inline Span optional_field(At *at) noexcept nogil:
    """Like `next_field`, but a line may leave the field out, and go on with its tags."""
    if at[0][0] == c"\t" and is_tag(at[0] + 1):
        return Span(at[0], at[0])
    return next_field(at)


cdef inline Fault read_ends(At *at, Pair *pair, bint signs_attached) noexcept nogil:
    cdef Span name, sign
    cdef int side
    for side in range(2):
        pair.culprit = name = next_field(at)
        if signs_attached:
            if name.start == name.stop or not is_sign((name.stop - 1)[0]):
                return BAD_ORIENTATION
            name.stop -= 1
            pair.culprit, sign = name, Span(name.stop, name.stop + 1)
        else:
            sign = trimmed(next_field(at))
        if name.start == name.stop:
            return BAD_NAME
        if sign.stop - sign.start != 1 or not is_sign(sign.start[0]):
            pair.culprit = sign
            return BAD_ORIENTATION
        pair.names[side], pair.reverse[side] = name, sign.start[0] == c"-"
    return FINE


cdef inline Fault read_intervals(At *at, Pair *pair) noexcept nogil:
    cdef Span field
    cdef int i
    for i in range(4):
        pair.culprit = field = trimmed(next_field(at))
        pair.positions[i] = read_digits(&field.start)
        pair.marked[i] = field.start[0] == c"$"
        if pair.positions[i] < (pair.positions[i - 1] if i % 2 else 0) or (
            field.start + pair.marked[i] != field.stop
        ):
            return BAD_POSITION
    return FINE


cdef inline void settle_edge(Pair *pair) noexcept nogil:
    """An edge is a link if it joins the end of one oriented segment to the start of the other.

    A position at a segment's end should have a `$`. Where an alignment starts inside a segment
    and its last position has none, the link stands on a claim, which the lengths must bear out.
    """
    cdef Place[2] places
    cdef int64_t begin, end
    cdef bint inside
    cdef int side
    for side in range(2):
        begin, end = pair.positions[2 * side], pair.positions[2 * side + 1]
        if pair.form == CIGAR and pair.covered[side] != end - begin:
            pair.form = NUMBER
        pair.covered[side] = end - begin
        inside = begin > 0 or pair.marked[2 * side]
        if begin == 0 and pair.marked[2 * side + 1] and (end == 0 or not inside):
            places[side] = WHOLE if end else EITHER
        else:
            places[side] = END if inside != pair.reverse[side] else START
        if inside and not pair.marked[2 * side + 1]:
            pair.claims[side] = end
    if pair.form != CIGAR and (pair.form != UNSTATED or pair.covered[0] or pair.covered[1]):
        pair.form = NUMBER
    for side in range(2):  # an empty segment's start is its end
        if places[side] == EITHER:
            places[side] = START if places[1 - side] == END else END
    if places[0] == WHOLE or places[1] == WHOLE:
        pair.kind, pair.first = CONTAINMENT, places[1] != WHOLE
    elif places[0] != places[1]:
        pair.kind, pair.first = LINK, places[0] == START
        if max(pair.covered[0], pair.covered[1]) > MAX_OVERLAP:
            pair.covered[0], pair.covered[1], pair.form = 0, 0, UNREADABLE_FORM
