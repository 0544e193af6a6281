"""What the scanner finds in one block of GFA lines, and the words for what it cannot read."""

from dataclasses import dataclass

from gfatools_sb.errors import quoted
from gfatools_sb.gfa.kinds import Fault
from gfatools_sb.graph.arrays import Bytes, Counts, Depths, Ids, Symbols
from gfatools_sb.graph.topology import MAX_LENGTH, MAX_NAME_BYTES
from gfatools_sb.readers.gfa._scan import Scan
from gfatools_sb.readers.gfa.tidy import tidy
from gfatools_sb.readers.numbering import Numbering

ODDITIES = (
    ("link", "with an overlap that cannot be read; taken as 0"),
    ("segment", "with an LN tag that is no length; ignored"),
    ("segment", "with an LN tag that differs from the sequence; the sequence stands"),
)


@dataclass
class Block:
    """The columns of a block. Lines and segments count from the block's start."""

    text: bytes
    kinds: Bytes
    """The Kind of each line, up to the one at fault."""
    name_pool: Bytes
    name_offsets: Counts
    word_pool: Bytes
    word_offsets: Counts
    symbols: Symbols
    lengths: Counts
    """-1 where a line does not tell."""
    depths: Depths
    depth_tags: Bytes
    """What kind of tag gave each depth, some of which are totals over the segment."""
    ends: Symbols
    overlaps: Ids
    stable: Counts
    """For rGFA's rank 0: the segment, where its SN value starts and stops, and its SO."""
    claims: Counts
    """Link ends that lack their `$`, and the length that the segment must have to be an end."""
    headers: Counts
    """Where each H line starts."""
    stating: Counts
    """Where each P line starts that states an overlap."""
    open_links: Ids
    """The links whose overlap is `*`."""
    version1: bool
    version2: bool
    oddities: list[tuple[int, int]]
    """For each of ODDITIES, the count and the first line."""
    fault: int
    culprit: bytes
    respaced: tuple[int, int] | None = None
    """If the block needed tidying: the count of lines that had no tabs, and the first of them."""

    def line_at(self, start: int) -> bytes:
        """Return the line that starts there, without its end."""
        return self.text[start : self.text.index(b"\n", start)]

    def complaint(self) -> str:
        """Say what is wrong with the line at fault."""
        culprit = quoted(self.culprit)
        match self.fault:
            case Fault.TOO_FEW_FIELDS:
                line = self.text.split(b"\n", len(self.kinds) + 1)[len(self.kinds)]
                shown = quoted(line.replace(b"\t", b" "))
                return f"the line {shown} has too few fields; is the file cut short?"
            case Fault.BAD_NAME if self.culprit:
                return f"the name {culprit} is longer than {MAX_NAME_BYTES:,} bytes, the limit"
            case Fault.BAD_NAME:
                return "a segment's name is empty"
            case Fault.BAD_ORIENTATION:
                return f"expected an orientation, + or -, but found {culprit}"
            case Fault.BAD_POSITION:
                return f"{culprit} is no position, or lies before the start of its interval"
            case Fault.TOO_LONG:
                return f"segment {culprit} is longer than {MAX_LENGTH:,} bases, the limit"
        return "binary data where a GFA line should be; the file is damaged"


def scan(text: bytes, numbering: Numbering) -> Block:
    """Scan whole lines. The rare block with blanks for tabs is tidied and scanned again."""
    block = Block(text, **Scan(text, numbering, False, MAX_NAME_BYTES, MAX_LENGTH).found)
    if block.fault != Fault.UNTIDY:
        return block
    tidied, respaced = tidy(text)
    found = Scan(tidied, numbering, True, MAX_NAME_BYTES, MAX_LENGTH).found
    return Block(tidied, **found, respaced=respaced if tidied != text else None)
