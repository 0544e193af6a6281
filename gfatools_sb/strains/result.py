"""The strains that were found, and their outputs."""

import re
from collections import Counter
from typing import BinaryIO

import numpy as np

import gfatools_sb as sb
from gfatools_sb.errors import warn
from gfatools_sb.strains.phase import Piece
from gfatools_sb.strains.sites import Array


class Strains:
    """The strains of some samples, the commonest first. There are none if they cannot be told."""

    formats: tuple[str, ...] = ("tsv", "fasta", "gfa", "gfa1", "gfa2", "vcf")

    def __init__(
        self,
        placed: sb.Bubbles,
        graph: sb.Graph,
        samples: list[str],
        shares: Array,
        pieces: list[Piece],
        remarks: list[tuple[str, str]],
    ) -> None:
        self.names = [f"strain{at + 1}" for at in range(len(shares))]
        self.samples, self.shares, self.remarks = samples, shares, remarks
        self._placed, self._pieces = placed, sorted(pieces, key=lambda piece: piece.strain)
        paths, seen = {}, Counter[str]()
        for piece in self._pieces:
            name = f"{self.names[piece.strain]}#1#{piece.chain}"
            seen[name] += 1
            paths[name if seen[name] == 1 else f"{name}.{seen[name]}"] = piece.vertices
        self.graph = graph.with_paths(paths)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Strains: {dict(self.remarks)['strains']}>"

    def write(self, out: BinaryIO, format: str, atomize: bool = False) -> None:
        """Write to an open file, for `sb.write`."""
        if format == "tsv":
            cells = np.where(np.isnan(self.shares), ".", np.char.mod("%.3f", self.shares))
            rows = [["strain", *map(_as_text, self.samples)]]
            rows += [[name, *own] for name, own in zip(self.names, cells, strict=True)]
            out.write("".join("\t".join(row) + "\n" for row in rows).encode(errors="replace"))
        elif format == "vcf":
            if not self.names:
                raise sb.InputError(
                    f"there are no strains to write: {dict(self.remarks)['strains']}"
                )
            # An allele that may be of either twin is in the record, and in no genotype.
            paths: dict[str | None, list[Array]] = {name: [] for name in (*self.names, None)}
            for piece in self._pieces:
                paths[self.names[piece.strain] if piece.is_sure else None].append(piece.vertices)
            if atomize and paths[None]:
                text = "the alleles of strains with like shares have no genotypes, and so no atoms"
                warn(f"{text}; plain records hold them")
            sb.write(sb.variants(self._placed, atomize, haplotypes=paths), out, format=format)
        elif format == "fasta" and not self._pieces:
            text = "no strain has a sequence through a chain of bubbles, so the FASTA is empty"
            warn(text)
        else:
            sb.write(self.graph, out, format=format, paths=format == "fasta")


def _as_text(name: str) -> str:
    """Keep a name from ending its cell, or starting a spreadsheet's formula."""
    return re.sub(r"""^(?=[=+@"-])""", "'", "".join(x if x.isprintable() else " " for x in name))
