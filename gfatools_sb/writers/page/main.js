// Join the parts of the page. The address ends in the chosen bubble's name, as in #sb12.

const SMALLEST_LEGIBLE = 0.75;

const { columns, drawings, alleles, map } = JSON.parse(byId("data").textContent);
const bubbles = drawings.map((drawing, row) => {
  const cells = {};
  for (const { name, kind, values } of columns) {
    const tooLarge = kind === "integer" && typeof values[row] === "string";
    cells[name] = tooLarge ? BigInt(values[row]) : values[row];
  }
  return { cells, drawing, alleles: alleles[row], place: map.places[row] };
});
const named = new Map(bubbles.map((bubble) => [bubble.cells.name, bubble]));
const table = new BubbleTable(columns, bubbles, choose);
const bubbleMap = new BubbleMap(map, bubbles, choose);
const graphPicture = new GraphPicture(chooseInPicture);
const canvas = byId("drawing");
let scale = 1;

function choose(bubble) {
  show(bubble);
  history.replaceState(null, "", `#${bubble.cells.name}`);
}

function chooseInPicture(name, chain) {
  const bubble = named.get(name) ?? bubbles.find(({ cells }) => cells.chain === chain);
  if (bubble) {
    table.admit(bubble);
    choose(bubble);
  } else byId("picture-note").textContent = `${name} is among the bubbles that the table leaves out.`;
}

function show(bubble) {
  const { name, change, type, size, entrance, exit, parent } = bubble.cells;
  table.choose(bubble);
  bubbleMap.mark(bubble);
  const isDrawn = graphPicture.mark(bubble.cells);
  byId("picture-note").textContent = `${name}: ${change}${isDrawn ? "" : " (not in the picture)"}`;
  showAlleles(bubble);
  byId("chosen").hidden = false;
  byId("chosen-name").textContent = `${name}: ${change}`;
  byId("chosen-facts").textContent =
    `${type}, size ${spelled(size)}, ${pathsOf(bubble.cells)} from ${entrance} to ${exit}`;
  const { more } = bubble.drawing;
  byId("cut-short").textContent =
    more === null
      ? ""
      : `This bubble is too large to draw whole: ${counted(more, "segment")} of its own, and any ` +
        `bubbles nested among them, are left out. gfatools-sb extract writes it all, for Bandage.`;
  Object.assign(byId("up"), { hidden: !named.has(parent), textContent: `Up to ${parent}` });

  canvas.replaceChildren(drawBubble(bubble, named));
  zoomTo(Math.max(fitting(), SMALLEST_LEGIBLE));
  canvas.scrollTo(0, (canvas.scrollHeight - canvas.clientHeight) / 2);
}

function pathsOf({ n_paths }) {
  if (n_paths === 0) return "no way through";
  if (n_paths === null) return "any number of paths";
  return (n_paths === 2n ** 63n - 1n ? "at least " : "") + counted(n_paths, "path");
}

function fitting() {
  const { width, height } = canvas.firstChild.viewBox.baseVal;
  const tallest = parseFloat(getComputedStyle(canvas).maxHeight);
  return Math.min(1.25, (canvas.offsetWidth - 4) / width, (tallest - 4) / height);
}

/** Scale the drawing about the middle of its window. */
function zoomTo(wanted) {
  const x = (canvas.scrollLeft + canvas.clientWidth / 2) / canvas.scrollWidth;
  const y = (canvas.scrollTop + canvas.clientHeight / 2) / canvas.scrollHeight;
  const { width, height } = canvas.firstChild.viewBox.baseVal;
  scale = Math.min(Math.max(wanted, fitting() / 2), 4);
  canvas.firstChild.setAttribute("width", width * scale);
  canvas.firstChild.setAttribute("height", height * scale);
  canvas.scrollTo(
    x * canvas.scrollWidth - canvas.clientWidth / 2,
    y * canvas.scrollHeight - canvas.clientHeight / 2,
  );
}

function showAddressed() {
  const bubble = named.get(location.hash.slice(1));
  if (!bubble) return false;
  show(bubble);
  canvas.focus();
  return true;
}

byId("up").onclick = () => (location.hash = table.chosen.cells.parent);
byId("zoom-in").onclick = () => zoomTo(scale * ZOOM_STEP);
byId("zoom-out").onclick = () => zoomTo(scale / ZOOM_STEP);
byId("fit").onclick = () => zoomTo(fitting());
addEventListener("hashchange", showAddressed);
if (!showAddressed() && bubbles.length) show(bubbles[0]);
