// The chosen bubble's alleles: aligned, and then in a table. alleles.py describes the data.

function showAlleles({ cells, alleles: found }) {
  const { alleles = [], alignment, more, why, flank } = found ?? {};
  byId("alignment").hidden = !alignment;
  byId("alignment").replaceChildren(...(alignment ? alleles.map((_, i) => lineOf(alignment, i)) : []));
  byId("alignment").scrollLeft = 0;

  const columns = {
    allele: (allele, i) => `${i + 1}${allele.reference ? " (reference)" : ""}`,
    length: ({ length }) => `${spelled(length)} bp`,
    depth: ({ depth = null, atMost }) => depth !== null && (atMost ? "\u2264 " : "") + times(depth),
    samples: ({ samples, nSamples }) =>
      nSamples > 0 && `${nSamples}: ${samples.join(", ")}${nSamples > samples.length ? ", \u2026" : ""}`,
    segments: ({ path }) => path || "none",
  };
  const used = Object.entries(columns).filter(([, text]) => alleles.some(text));
  const table = byId("alleles");
  table.hidden = !alleles.length;
  table.tHead.rows[0].replaceChildren(...used.map(([name]) => html("th", "", name)));
  const rowOf = (allele, i) => used.map(([name, text]) => html("td", name, text(allele, i) || ""));
  table.tBodies[0].replaceChildren(...alleles.map((allele, i) => html("tr", "", ...rowOf(allele, i))));

  const notes = [why];
  if (!found && cells.n_paths !== 0) notes.push("This page has no room for its alleles.");
  if (alignment) notes.push("What differs from allele 1 is marked. A number counts columns left out.");
  if (alleles[0]?.atMost) {
    const which = cells.n_paths === null ? "shortest" : "shortest, longest and best covered";
    notes.push(`Of its paths, only the ${which} can be shown.`);
  }
  if (flank) notes.push(`The ends overlap, so each length includes ${spelled(flank)} bp of each end.`);
  if (more) notes.push(`The samples have ${counted(more, "rarer allele")} too.`);
  byId("alleles-note").textContent = notes.filter(Boolean).join(" ");
}

function lineOf(alignment, row) {
  const line = html("div", "line", html("span", "number", `${row + 1}`));
  for (const piece of alignment) {
    if (typeof piece === "number") {
      line.append(html("span", "fold", ` ${spelled(piece)} `));
      continue;
    }
    for (const [at, base] of [...piece[row]].entries()) {
      const kind = base === "-" ? "gap" : piece[0][at] === "-" ? "inserted" : "changed";
      line.append(base === piece[0][at] ? base : html("mark", kind, base));
    }
  }
  line.normalize();
  return line;
}
