"""Scan a block of GFA lines into columns, without the GIL, so that blocks go side by side."""

cimport cython
from libc.math cimport NAN, isnan
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memchr, memcpy

from gfatools_sb.gfa._grammar cimport (
    BAD_NAME, BINARY, FINE, FRAGMENT, LINK, NO_TAG, OTHER, PATH, SEGMENT, TOO_FEW_FIELDS, TOO_LONG,
    UNREADABLE_FORM, UNSTATED, UNTIDY, DepthTag, Fault, Kind, Pair, Segment, depth_rank, depth_tag,
    is_sign, read_pair, read_segment,
)
from gfatools_sb.graph._numbers cimport FIRST_WORD
from gfatools_sb.text._fields cimport (
    At, Span, end_of, ends_field, is_digit, is_named, is_tag, next_field, real_number, trimmed,
    whole_number,
)

import numpy as np

cdef enum:
    LARGE = 1 << 22

# What is only counted. `scan.py` has the same list.
cdef enum Oddity:
    BAD_OVERLAP, BAD_LENGTH, WRONG_LENGTH, N_ODDITIES


@cython.final
cdef class Scan:
    """The columns of one block. Words are numbered within the block, one for each mention."""

    cdef uint8_t[::1] kinds, name_pool, word_pool, depth_tags
    cdef int64_t[::1] name_offsets, word_offsets, lengths, headers, stating
    cdef uint32_t[::1] symbols, ends
    cdef int32_t[::1] overlaps, open_links
    cdef float[::1] depths
    cdef int64_t[:, ::1] stable  # segment, start and stop of its SN value, SO
    cdef int64_t[:, ::1] claims  # link end, and the length that its segment must have
    cdef Py_ssize_t n_lines, n_segments, n_words, n_ends, n_stable, n_claims, n_headers
    cdef Py_ssize_t n_stating, n_open
    cdef int64_t[N_ODDITIES] oddity_counts, oddity_lines
    cdef readonly dict found
    cdef At text
    cdef Span culprit
    cdef Fault fault
    cdef bint version1, version2, tidied
    cdef int64_t max_name, max_length
    cdef At prefix, suffix
    cdef int width

    def __init__(self, bytes block, numbering, bint tidied, int64_t max_name, int64_t max_length):
        cdef bytes prefix = numbering.prefix, suffix = numbering.suffix
        self.prefix, self.width, self.suffix = prefix, numbering.width, suffix
        if not block.endswith(b"\n"):
            raise ValueError("a block must end with its last line")
        # The shortest S line has 5 bytes, and the shortest link 10. Unused room is never touched,
        # but it counts against a limit on virtual memory, so a large block has its lines counted.
        cdef Py_ssize_t size = len(block), n_lines = size if size < LARGE else block.count(b"\n")
        cdef Py_ssize_t most = min(size // 5, 4 * n_lines) + 4, names = min(size, most * max_name)
        self.kinds, self.depth_tags = np.empty(n_lines, np.uint8), np.empty(most, np.uint8)
        self.name_pool, self.word_pool = np.empty(names, np.uint8), np.empty(names, np.uint8)
        self.name_offsets, self.word_offsets = np.empty(most, np.int64), np.empty(most, np.int64)
        self.lengths = np.empty(most, np.int64)
        self.symbols, self.ends = np.empty(most, np.uint32), np.empty(most, np.uint32)
        self.overlaps, self.depths = np.empty(most, np.int32), np.empty(most, np.float32)
        self.stable = np.empty((most // 4 + 1, 4), np.int64)
        self.claims = np.empty((most // 2 + 1, 2), np.int64)
        self.headers, self.stating = np.empty(most, np.int64), np.empty(most, np.int64)
        self.open_links = np.empty(most, np.int32)
        self.name_offsets[0] = self.word_offsets[0] = 0
        self.tidied, self.max_name, self.max_length = tidied, max_name, max_length
        self.text = block
        self.culprit = Span(self.text, self.text)
        with nogil:
            self.scan(self.text + size)
        self.found = self.columns()

    cdef dict columns(self):
        return {
            "kinds": cut(self.kinds, self.n_lines),
            "name_pool": cut(self.name_pool, self.name_offsets[self.n_segments]),
            "name_offsets": cut(self.name_offsets, self.n_segments + 1),
            "word_pool": cut(self.word_pool, self.word_offsets[self.n_words]),
            "word_offsets": cut(self.word_offsets, self.n_words + 1),
            "symbols": cut(self.symbols, self.n_segments),
            "lengths": cut(self.lengths, self.n_segments),
            "depths": cut(self.depths, self.n_segments),
            "depth_tags": cut(self.depth_tags, self.n_segments),
            "ends": cut(self.ends, self.n_ends),
            "overlaps": cut(self.overlaps, self.n_ends),
            "stable": cut(self.stable, self.n_stable),
            "claims": cut(self.claims, self.n_claims),
            "headers": cut(self.headers, self.n_headers),
            "stating": cut(self.stating, self.n_stating),
            "open_links": cut(self.open_links, self.n_open),
            "version1": self.version1,
            "version2": self.version2,
            "oddities": list(zip(self.oddity_counts, self.oddity_lines)),
            "fault": self.fault,
            "culprit": self.culprit.start[:self.culprit.stop - self.culprit.start],
        }

    cdef void scan(self, At stop) noexcept nogil:
        cdef At line = self.text, at
        cdef uint8_t record
        cdef Kind kind
        while line < stop:
            record, at, kind = line[0], line, OTHER
            if record != c"\n":
                at += 1
            if at[0] != c"\t" or record <= c" ":
                self.fault = self.scan_other(line)
            elif record == c"L":
                kind, self.version1 = LINK, True
                if not self.scan_usual_link(&at):
                    self.fault = self.scan_pair(record, &at, &kind)
            elif record == c"S":
                kind, self.fault = SEGMENT, self.scan_segment(&at, stop)
            elif record == c"E":
                self.version2, self.fault = True, self.scan_pair(record, &at, &kind)
            elif record == c"H" and is_tag(at + 1):
                self.headers[self.n_headers] = line - self.text
                self.n_headers += 1
            elif record == c"C" or record == c"J" or record == c"G":
                self.version1 |= record != c"G"
                # No link hangs on these, so a fault passes.
                if self.scan_pair(record, &at, &kind) == UNTIDY:
                    self.fault = UNTIDY
            elif record == c"P" or record == c"W":
                kind, self.fault, self.version1 = PATH, self.scan_path(line, &at, stop), True
            elif record == c"O" or record == c"F":
                kind = FRAGMENT if record == c"F" else PATH
            if self.fault:
                return
            self.kinds[self.n_lines] = kind
            self.n_lines += 1
            line = (at if at[0] == c"\n" else <At>memchr(at, c"\n", stop - at)) + 1

    cdef Fault scan_other(self, At line) noexcept nogil:
        """Look at a line that does not start with one character and a tab."""
        if line[0] == c"\n" or line[0] == c"#":
            return FINE
        if line[0] == 0:
            return BINARY
        if line[1] == c"\n" and (line[0] == c"S" or line[0] == c"L" or line[0] == c"E"):
            return TOO_FEW_FIELDS
        # Blanks before or after the record's letter, which may be Unicode's; or a byte-order mark.
        if line[0] <= c" " or line[0] > 127 or line[1] == c" " or line[1] > 127:
            return FINE if self.tidied else UNTIDY
        return FINE

    cdef inline bint is_untidy(self, Span field) noexcept nogil:
        """A blank may stand for a tab. Whether it does is for `tidy.py` to tell."""
        return not self.tidied and memchr(field.start, c" ", field.stop - field.start) != NULL

    cdef inline Fault scan_path(self, At line, At *at, At stop) noexcept nogil:
        """Note the P lines that state an overlap. Their steps are read when they are needed."""
        cdef At end = end_of(at[0], stop, c"\n"), start = at[0], steps = start
        for _ in range(1 if line[0] == c"P" else 5):
            next_field(&steps)
        at[0] = end_of(steps + (steps < end), end, c"\t")
        if self.is_untidy(trimmed(Span(start, at[0]))):
            return UNTIDY
        cdef Span overlaps = trimmed(next_field(at))
        if self.is_untidy(overlaps) and not is_tag(overlaps.start):
            return UNTIDY
        while line[0] == c"P" and overlaps.start < overlaps.stop:
            if c"0" < overlaps.start[0] <= c"9":
                self.stating[self.n_stating] = line - self.text
                self.n_stating += 1
                break
            overlaps.start += 1
        return FINE

    cdef inline Fault blame(self, Fault fault, Span field) noexcept nogil:
        self.culprit = field
        return TOO_FEW_FIELDS if field.start[0] == c"\n" else fault

    cdef inline void note(self, int oddity) noexcept nogil:
        if not self.oddity_counts[oddity]:
            self.oddity_lines[oddity] = self.n_lines
        self.oddity_counts[oddity] += 1

    cdef inline bint is_name(self, Span name) noexcept nogil:
        return 0 < name.stop - name.start <= self.max_name

    cdef inline uint32_t read_name(self, At *at) noexcept nogil:
        """Move past a name of the file's `Numbering`, and return its number; or else FIRST_WORD."""
        cdef uint32_t number = FIRST_WORD
        if move_past(at, self.prefix):
            number = read_number(at, self.width)
        return number if move_past(at, self.suffix) else <uint32_t>FIRST_WORD

    cdef inline uint32_t symbol_of(self, Span name) noexcept nogil:
        cdef Py_ssize_t size = name.stop - name.start
        cdef At at = name.start
        cdef uint32_t symbol = self.read_name(&at)
        if symbol != FIRST_WORD and at == name.stop:
            return symbol
        memcpy(&self.word_pool[self.word_offsets[self.n_words]], name.start, size)
        self.word_offsets[self.n_words + 1] = self.word_offsets[self.n_words] + size
        self.n_words += 1
        return FIRST_WORD + self.n_words - 1

    cdef inline void add_end(self, Span name, bint reverse, int64_t overlap) noexcept nogil:
        self.ends[self.n_ends] = self.symbol_of(name) << 1 | reverse
        self.overlaps[self.n_ends] = overlap
        self.n_ends += 1

    cdef inline bint scan_usual_link(self, At *line) noexcept nogil:
        """Take a link between numbered names with an overlap like `30M`, as most are, in one go."""
        cdef At at = line[0] + 1
        cdef uint32_t[2] ends
        cdef int side
        for side in range(2):
            ends[side] = self.read_name(&at)
            if ends[side] == FIRST_WORD or at[0] != c"\t" or not is_sign(at[1]) or at[2] != c"\t":
                return False
            ends[side] = ends[side] << 1 | (at[1] == c"-")
            at += 3
        cdef uint32_t overlap = read_number(&at, 1)
        if overlap == FIRST_WORD or at[0] != c"M" or not ends_field(at[1]):
            return False
        for side in range(2):
            self.ends[self.n_ends + side], self.overlaps[self.n_ends + side] = ends[side], overlap
        self.n_ends += 2
        line[0] = at + 1
        return True

    cdef inline Fault scan_pair(self, uint8_t letter, At *at, Kind *kind) noexcept nogil:
        cdef Pair pair
        cdef int i, side
        cdef At start = at[0]
        cdef Fault fault = read_pair(letter, at, &pair)
        kind[0] = pair.kind
        if self.is_untidy(trimmed(Span(start, at[0]))):
            return UNTIDY
        if fault:
            return self.blame(fault, pair.culprit)
        for side in range(2):
            if not self.is_name(pair.names[side]):
                return self.blame(BAD_NAME, pair.names[side])
        if pair.kind != LINK:
            return FINE
        if pair.form == UNREADABLE_FORM:
            self.note(BAD_OVERLAP)
        elif pair.form == UNSTATED and letter == c"L":
            self.open_links[self.n_open] = self.n_ends // 2
            self.n_open += 1
        for i in range(2):
            side = i ^ pair.first
            if pair.claims[side] >= 0:
                self.claims[self.n_claims, 0] = self.n_ends
                self.claims[self.n_claims, 1] = pair.claims[side]
                self.n_claims += 1
            self.add_end(pair.names[side], pair.reverse[side], pair.covered[side])
        return FINE

    cdef inline Fault scan_segment(self, At *at, At stop) noexcept nogil:
        cdef Py_ssize_t n = self.n_segments
        cdef Segment segment
        cdef At start = at[0]
        cdef Fault fault = read_segment(at, stop, &segment)
        if self.is_untidy(trimmed(Span(start, at[0]))):
            return UNTIDY
        if fault:
            return fault
        cdef Span name = segment.name
        if not self.is_name(name):
            return self.blame(BAD_NAME, name)
        cdef int64_t length = segment.sequence.stop - segment.sequence.start
        self.version2 |= segment.stated_length >= 0
        self.version1 |= segment.stated_length < 0
        self.lengths[n] = length or segment.stated_length
        if self.scan_tags(at, length):
            return UNTIDY
        if self.lengths[n] > self.max_length:
            return self.blame(TOO_LONG, name)

        self.symbols[n] = self.symbol_of(name)
        memcpy(&self.name_pool[self.name_offsets[n]], name.start, name.stop - name.start)
        self.name_offsets[n + 1] = self.name_offsets[n] + (name.stop - name.start)
        self.n_segments += 1
        return FINE

    cdef inline Fault scan_tags(self, At *at, int64_t spelled) noexcept nogil:
        cdef Py_ssize_t n = self.n_segments
        cdef Span tag, value, stable_name = Span(NULL, NULL)
        cdef int64_t number, offset = -1, rank = -1
        cdef DepthTag found, best = NO_TAG
        cdef double depth = NAN, amount
        while at[0][0] == c"\t":
            tag = next_field(at)
            if not is_tag(tag.start):
                continue
            value = Span(tag.start + 5, tag.stop)
            if tag.start[3] in b"if" and self.is_untidy(trimmed(value)):
                return UNTIDY
            found = depth_tag(tag.start)
            if depth_rank(found) < depth_rank(best):
                amount = real_number(value)
                if not isnan(amount):
                    best, depth = found, amount
            elif is_named(tag.start, b"LN"):
                number = whole_number(value)
                if number < 0:
                    self.note(BAD_LENGTH)
                elif self.lengths[n] <= 0:
                    self.lengths[n] = number
                elif spelled and number != spelled:
                    self.note(WRONG_LENGTH)
            elif is_named(tag.start, b"SN"):
                stable_name = trimmed(value)
            elif is_named(tag.start, b"SO"):
                offset = whole_number(value)
            elif is_named(tag.start, b"SR"):
                rank = whole_number(value)
        self.depths[n] = depth
        self.depth_tags[n] = best
        if rank == 0 and offset >= 0 and stable_name.stop > stable_name.start:
            self.stable[self.n_stable, 0] = n
            self.stable[self.n_stable, 1] = stable_name.start - self.text
            self.stable[self.n_stable, 2] = stable_name.stop - self.text
            self.stable[self.n_stable, 3] = offset
            self.n_stable += 1
        return FINE


cdef cut(column, count):
    return np.asarray(column)[:count]


cdef inline bint move_past(At *at, At text) noexcept nogil:
    """Tell whether a text that ends in a zero byte comes next."""
    while text[0] and at[0][0] == text[0]:
        at[0] += 1
        text += 1
    return not text[0]


cdef inline uint32_t read_number(At *at, int width) noexcept nogil:
    """Move past some digits. Return their value if they are padded to `width`, or FIRST_WORD."""
    cdef At start = at[0], stop = start
    cdef uint32_t number = 0
    while is_digit(stop[0]):
        number = 10 * number + stop[0] - c"0"
        stop += 1
    at[0] = stop
    if stop - start == width or width < stop - start <= 9 and start[0] != c"0":
        return number
    return FIRST_WORD
