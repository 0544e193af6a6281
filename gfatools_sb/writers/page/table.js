// The table of bubbles: filtered, sorted, and shown a page at a time.

const PAGE_ROWS = 100;
const COMPARISONS = {
  "=": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

const byId = (id) => document.getElementById(id);
const naturally = new Intl.Collator("en", { numeric: true }).compare;

/** Order two values of a column. Numbers may be BigInts, which compare but do not subtract. */
function compare(column, a, b) {
  return column.kind === "text" ? naturally(a, b) : (a > b) - (a < b);
}

function cellText(value, { name, kind }) {
  if (value === null) return "";
  if (["min_len", "max_len"].includes(name) && value < 0) return `overlap ${spelled(-value)}`;
  if (kind === "text") return value;
  if (kind === "integer") return spelled(value);
  return value && Math.abs(value) < 0.01 ? value.toExponential(2) : value.toFixed(3);
}

/** Turn a word of the filter into a test: `size>=10`, or else text to look for. */
function testOf(word, columns) {
  const [, name, operator, operand] = word.match(/^([\w.-]+)(<=|>=|!=|=|<|>)(.*)$/) ?? [];
  const column = columns.find((each) => each.name === name);
  if (!column) return (bubble) => wordsOf(bubble).includes(word.toLowerCase());
  if (!operand) return () => true; // still being typed

  let wanted = operand;
  if (column.kind !== "text") {
    const digits = operand.replaceAll(",", "");
    wanted = /^-?\d+$/.test(digits) ? BigInt(digits) : Number(digits);
    if (Number.isNaN(wanted)) return () => false;
  }
  const holds = COMPARISONS[operator];
  return ({ cells }) =>
    cells[name] === null ? operator === "!=" : holds(compare(column, cells[name], wanted));
}

function wordsOf(bubble) {
  if (bubble.words === undefined) {
    const texts = Object.values(bubble.cells).filter((value) => typeof value === "string");
    const segments = bubble.drawing.nodes.filter(Boolean).map(([name, sign]) => name + sign);
    bubble.words = [...texts, ...segments].join("\n").toLowerCase();
  }
  return bubble.words;
}

class BubbleTable {
  /** `onChoice` is called with the bubble of the row that the reader chooses. */
  constructor(columns, bubbles, onChoice) {
    Object.assign(this, { columns, bubbles, onChoice, sorted: bubbles, chosen: null });
    this.body = byId("rows").querySelector("tbody");
    const headings = byId("rows").querySelector("thead tr");
    for (const column of columns) {
      const heading = headings.appendChild(document.createElement("th"));
      Object.assign(heading, { scope: "col", className: column.kind });
      heading.appendChild(document.createElement("button")).textContent = column.name;
      heading.onclick = () => this.sortBy(column, heading);
    }
    byId("filter").oninput = byId("type").onchange = () => this.filter();
    byId("previous").onclick = () => this.turnTo(this.first - PAGE_ROWS);
    byId("next").onclick = () => this.turnTo(this.first + PAGE_ROWS);
    this.body.onkeydown = (event) => this.move(event);
    this.filter();
  }

  sortBy(column, heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const each of heading.parentNode.children) each.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    this.sorted = [...this.bubbles].sort((left, right) => {
      const [a, b] = [left.cells[column.name], right.cells[column.name]];
      // Missing values come last either way.
      return a === null || b === null ? (a === null) - (b === null) : sign * compare(column, a, b);
    });
    this.filter();
  }

  filter() {
    const text = byId("filter").value.replace(/\s+(<=|>=|!=|=|<|>)\s+/g, "$1");
    const words = [...text.split(/\s+/), `type=${byId("type").value}`].filter(Boolean);
    const tests = words.map((word) => testOf(word, this.columns));
    this.shown = this.sorted.filter((bubble) => tests.every((test) => test(bubble)));
    this.turnTo(0);
  }

  turnTo(first) {
    const total = this.shown.length;
    if (first < 0 || (first && first >= total)) return;
    this.first = first;
    this.page = this.shown.slice(first, first + PAGE_ROWS);
    this.body.replaceChildren(...this.page.map((bubble) => this.rowOf(bubble)));
    byId("rows").scrollTop = 0;

    const last = first + this.page.length;
    const none = this.bubbles.length ? "No bubble matches" : "The graph has no bubbles";
    const range = total > PAGE_ROWS ? `${spelled(first + 1)}\u2013${spelled(last)} of ` : "";
    byId("count").textContent = total ? range + counted(total, "bubble") : none;
    // Not `disabled`, which would take the keyboard's focus away.
    byId("previous").setAttribute("aria-disabled", first === 0);
    byId("next").setAttribute("aria-disabled", last === total);
    this.mark();
  }

  rowOf(bubble) {
    const row = document.createElement("tr");
    for (const { name, kind } of this.columns) {
      const text = cellText(bubble.cells[name], { name, kind });
      const cell = Object.assign(row.insertCell(), { className: kind, textContent: text });
      if (name === "type") cell.dataset.type = text;
      if (name === "change") cell.classList.add("change");
      if (text.length > 20) cell.title = text;
    }
    row.onclick = () => this.onChoice(bubble);
    return row;
  }

  /** Mark the chosen row, and make it (or else the first) the one that Tab stops at. */
  mark() {
    const at = this.page.indexOf(this.chosen);
    for (const [i, row] of [...this.body.rows].entries()) {
      row.setAttribute("aria-current", i === at);
      row.tabIndex = i === Math.max(at, 0) ? 0 : -1;
    }
    return this.body.rows[at];
  }

  /** Clear the filter if it hides a bubble. */
  admit(bubble) {
    if (this.shown.includes(bubble)) return;
    byId("filter").value = byId("type").value = "";
    this.filter();
  }

  /** Show a bubble's row as the chosen one, if the filter lets it through. */
  choose(bubble) {
    this.chosen = bubble;
    const at = this.shown.indexOf(bubble);
    if (at >= 0 && !this.page.includes(bubble)) this.turnTo(at - (at % PAGE_ROWS));
    const row = this.mark();
    if (!row) return;
    const rows = byId("rows");
    const highest = row.offsetTop - this.body.offsetTop;
    const lowest = row.offsetTop + row.offsetHeight - rows.clientHeight;
    rows.scrollTop = Math.min(Math.max(rows.scrollTop, lowest), highest);
  }

  move(event) {
    const far = this.shown.length;
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -far, End: far };
    const step = { ...steps, Enter: 0, " ": 0 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const at = this.first + event.target.sectionRowIndex + step;
    this.onChoice(this.shown[Math.min(Math.max(at, 0), far - 1)]);
    this.mark().focus({ preventScroll: true });
  }
}
