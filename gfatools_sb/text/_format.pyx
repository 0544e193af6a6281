"""Write the rows of a block as text. `rows.py` says what a field is."""

from libc.math cimport fabs, isfinite
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint8_t, uint64_t
from libc.stdio cimport snprintf
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from gfatools_sb.graph._prefetch cimport prefetch

import numpy as np

cdef enum:
    MAX_FIELDS = 1024
    SHORT = 16
    NUMBER_BYTES = 32  # more than any number takes

cdef enum Kind:
    INTEGER
    FLOAT
    LABEL
    WORD

cdef struct Text:
    const uint8_t *data
    Py_ssize_t size
    uint8_t[SHORT] start  # the first bytes again, so that a short text is one fixed-size copy

cdef struct Field:
    Kind kind
    Text before, after, missing, between, stem
    const int64_t *values  # for lists, where each starts
    const int64_t *stops  # NULL unless the values are lists
    const int32_t *items
    const double *floats
    const uint8_t *pool
    const int64_t *offsets
    int oriented
    bint optional


cdef inline uint8_t *put(uint8_t *out, const uint8_t *data, Py_ssize_t size) noexcept nogil:
    memcpy(out, data, size)
    return out + size


cdef inline uint8_t *put_text(uint8_t *out, const Text *text) noexcept nogil:
    if text.size > SHORT:
        return put(out, text.data, text.size)
    memcpy(out, text.start, SHORT)
    return out + text.size


cdef inline uint8_t *put_natural(uint8_t *out, uint64_t number) noexcept nogil:
    cdef uint8_t *end = out + 1
    cdef uint64_t bound = 10
    while number >= bound:  # numbers stay below 10 ** 19, so the bound cannot wrap
        bound *= 10
        end += 1
    out = end
    while number >= 10:
        out -= 1
        out[0] = c"0" + number % 10
        number //= 10
    (out - 1)[0] = c"0" + number
    return end


cdef inline uint8_t *put_float(uint8_t *out, double number) noexcept nogil:
    """Write up to six decimals, and at least one."""
    if number != 0 and not 1e-3 <= fabs(number) < 1e12:
        return out + snprintf(<char *>out, NUMBER_BYTES, "%.6e", number)
    if number < 0:
        out = put(out, b"-", 1)
    cdef uint64_t millionths = <uint64_t>(fabs(number) * 1e6 + 0.5)
    cdef uint8_t *point = put_natural(out, millionths // 1000000)
    if millionths % 1000000 == 0:
        return put(point, b".0", 2)
    out = put_natural(point, 1000000 + millionths % 1000000)  # the point replaces the 1
    point[0] = c"."
    while (out - 1)[0] == c"0":
        out -= 1
    return out


cdef inline uint8_t *put_value(uint8_t *out, const Field *field, int64_t value) noexcept nogil:
    cdef const int64_t *span
    if field.kind == LABEL:
        return put_natural(put_text(out, &field.stem), value + 1)
    if field.kind == WORD:
        span = field.offsets + (value >> field.oriented)
        out = put(out, field.pool + span[0], span[1] - span[0])
        if field.oriented:
            out[0] = c"-" if value & 1 else c"+"
        return out + field.oriented
    if value < 0:
        return put_natural(put(out, b"-", 1), -<uint64_t>value)
    return put_natural(out, value)


cdef inline uint8_t *put_field(uint8_t *out, const Field *field, Py_ssize_t row) noexcept nogil:
    cdef int64_t i
    if field.kind == FLOAT:
        if not isfinite(field.floats[row]):
            return put_text(out, &field.missing)
        out = put_float(put_text(out, &field.before), field.floats[row])
    elif field.stops:
        if field.values[row] == field.stops[row]:
            return put_text(out, &field.missing)
        for i in range(field.values[row], field.stops[row]):
            out = put_text(out, &field.before if i == field.values[row] else &field.between)
            out = put_value(out, field, field.items[i])
    elif field.values[row] < 0 and (
        field.kind != INTEGER or field.optional and field.values[row] == INT64_MIN
    ):
        return put_text(out, &field.missing)
    else:
        out = put_value(put_text(out, &field.before), field, field.values[row])
    return put_text(out, &field.after)


cdef inline int64_t room_for_value(const Field *field, int64_t value) noexcept nogil:
    if field.kind != WORD or value < 0:
        return field.stem.size + NUMBER_BYTES
    value >>= field.oriented
    prefetch(field.pool + field.offsets[value])
    return field.offsets[value + 1] - field.offsets[value] + 1


cdef int64_t room_for(const Field *field, Py_ssize_t n_rows) noexcept nogil:
    """Return a bound on the bytes that a field takes in all rows."""
    cdef int64_t i, room = n_rows * (field.before.size + field.after.size + field.missing.size)
    cdef Py_ssize_t row
    if field.stops:
        for row in range(n_rows):
            for i in range(field.values[row], field.stops[row]):
                room += field.between.size + room_for_value(field, field.items[i])
    elif field.kind == WORD:
        for row in range(n_rows):
            room += room_for_value(field, field.values[row])
    else:
        room += n_rows * room_for_value(field, 0)
    return room


cdef class Formatter:
    """The fields of one block. After `add`, the other methods describe the field just added."""

    cdef Field *fields
    cdef Field *last
    cdef Py_ssize_t n_fields, n_rows
    cdef list held  # keeps alive what the fields point into

    def __cinit__(self, Py_ssize_t n_rows):
        self.n_rows = n_rows
        self.held = []
        self.fields = <Field *>calloc(MAX_FIELDS, sizeof(Field))
        if not self.fields:
            raise MemoryError

    def __dealloc__(self):
        free(self.fields)

    cdef Text hold(self, bytes text):
        self.held.append(text)
        cdef Text held
        held.data, held.size = text, len(text)
        memcpy(held.start, held.data, min(held.size, SHORT))
        return held

    def add(self, bytes before, bytes after, bytes missing, bytes between):
        if self.n_fields == MAX_FIELDS:
            raise ValueError("too many columns")
        self.last = &self.fields[self.n_fields]
        self.n_fields += 1
        self.last.before, self.last.after = self.hold(before), self.hold(after)
        self.last.missing, self.last.between = self.hold(missing), self.hold(between)

    def set_integers(self, const int64_t[::1] values):
        self.held.append(values)
        self.last.values = &values[0]

    def set_floats(self, const double[::1] values):
        self.held.append(values)
        self.last.kind, self.last.floats = FLOAT, &values[0]

    def set_lists(self, const int32_t[::1] items, starts, const int64_t[::1] stops):
        self.set_integers(starts)
        self.held += [items, stops]
        self.last.items, self.last.stops = &items[0], &stops[0]

    def as_optional(self):
        self.last.optional = True

    def as_labels(self, bytes stem):
        self.last.kind, self.last.stem = LABEL, self.hold(stem)

    def as_words(self, const uint8_t[::1] pool, const int64_t[::1] offsets, bint oriented):
        self.held += [pool, offsets]
        self.last.kind, self.last.oriented = WORD, oriented
        self.last.pool, self.last.offsets = &pool[0], &offsets[0]

    def format(self, bytes ending):
        """Return the pool and the offsets of the rows, each closed by `ending`."""
        cdef Text end = self.hold(ending)
        cdef Py_ssize_t f, row
        cdef int64_t room = SHORT + self.n_rows * end.size
        with nogil:
            for f in range(self.n_fields):
                room += room_for(&self.fields[f], self.n_rows)
        cdef uint8_t[::1] pool = np.empty(room, dtype=np.uint8)
        cdef int64_t[::1] offsets = np.zeros(self.n_rows + 1, dtype=np.int64)
        cdef uint8_t *out = &pool[0]
        with nogil:
            for row in range(self.n_rows):
                for f in range(self.n_fields):
                    out = put_field(out, &self.fields[f], row)
                out = put_text(out, &end)
                offsets[row + 1] = out - &pool[0]
        return np.asarray(pool)[:offsets[self.n_rows]], np.asarray(offsets)
