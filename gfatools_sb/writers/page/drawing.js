// One bubble as SVG. drawings.py describes the data. Names reach the page only as text nodes.

const REST = -1;
const CHARACTER = 7.3;
const LONGEST_LABEL = 22;
const FRAME_MARGIN = 20;
const MARGIN = 16;
// Nested bubbles are drawn open while the drawing has fewer boxes than this.
const MOST_BOXES = 400;
const MOST_LEVELS = 6;

const spelled = new Intl.NumberFormat("en-US").format;
const counted = (count, noun) => `${spelled(count)} ${noun}${count === 1 ? "" : "s"}`;

function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function html(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

const times = (depth) => `${spelled(Number(depth.toFixed(depth < 1 ? 2 : depth < 100 ? 1 : 0)))}\u00d7`;

/** Draw a bubble. `named` maps the name of each bubble on the page to it. */
function drawBubble(bubble, named) {
  const room = { boxes: MOST_BOXES - bubble.drawing.nodes.length, named };
  const { width, height, element } = drawDag(bubble.drawing, room, 0);
  const viewBox = `${-MARGIN} ${-MARGIN} ${width + 2 * MARGIN} ${height + 2 * MARGIN}`;
  return svg("svg", { viewBox, "data-type": bubble.cells.type }, element);
}

function drawDag({ nodes, arcs, turns = [], more }, room, level) {
  const isEnd = (i) => i === 0 || i === nodes.length - 1;
  // The ends of a nested bubble are drawn by its parent, outside the frame.
  const own = nodes.map((node, i) => (level && isEnd(i) ? { width: 0, height: 0 } : boxOf(node)));
  for (const end of [own[0], own.at(-1)]) end.element?.classList.add("end");

  const rest = more === null ? null : labelled("rest", "not drawn", `${spelled(more)} more`);
  const frames = new Map();
  const pairs = rest ? [[rest, own.at(-1)]] : [];
  for (const [from, to, inner, mirrored] of arcs) {
    if (inner === undefined) {
      pairs.push([own[from], to === REST ? rest : own[to]]);
    } else {
      const frame = frameOf(`sb${inner + 1}`, mirrored, room, level);
      frames.set(own[from], frame);
      pairs.push([own[from], frame], [frame, own[to]]);
    }
  }
  const boxes = own.flatMap((box) => (frames.has(box) ? [box, frames.get(box)] : [box]));
  if (rest) boxes.splice(-1, 0, rest);

  const sideOf = (side) => ({ box: own[side >> 1], sign: side & 1 ? 1 : -1 });
  const laid = layOut(boxes, pairs, turns.map((sides) => sides.map(sideOf)));
  const { width, height } = laid;
  const element = svg("g", {}, svg("path", { class: "arc", d: laid.path }));
  if (turns.length) element.append(svg("path", { class: "arc turn", d: laid.turnPath }));
  for (const box of boxes.filter((each) => each.element)) {
    box.element.setAttribute("transform", `translate(${box.x} ${box.y - box.height / 2})`);
    element.append(box.element);
    if (box.before.length && !box.open) {
      element.append(svg("path", { class: "arrow", d: `M${box.x} ${box.y}l-7 -3.5v7z` }));
    }
  }
  return { width, height, element };
}

function boxOf(node) {
  if (node === null) {
    const dot = svg("circle", { cx: 6, cy: 6, r: 5 });
    const element = svg("g", { class: "junction" }, svg("title", {}, "junction"), dot);
    return { width: 12, height: 12, element };
  }
  const [name, sign, length, depth] = node;
  const letters = [...name];
  const half = LONGEST_LABEL / 2;
  // Long names tend to differ at their ends.
  if (letters.length > LONGEST_LABEL + 1) letters.splice(half, letters.length - 2 * half, "\u2026");
  let detail = length ? `${spelled(length)} bp` : "? bp";
  if (depth !== null) detail += `, ${times(depth)}`;
  const box = labelled("segment", letters.join("") + sign, detail);
  box.element.prepend(svg("title", {}, `${name}${sign}\n${detail}`));
  return box;
}

function labelled(kind, label, detail) {
  const wide = label.match(/[\u2e80-\uffff]/g)?.length ?? 0;
  const width = Math.ceil(CHARACTER * Math.max(label.length + wide, 0.92 * detail.length)) + 14;
  const height = 38;
  const element = svg(
    "g",
    { class: kind },
    svg("rect", { width, height, rx: 5 }),
    svg("text", { class: "label", x: width / 2, y: 16 }, label),
    svg("text", { class: "detail", x: width / 2, y: 30 }, detail),
  );
  return { width, height, element };
}

/** Draw a nested bubble: open if there is room, and else as a closed box. */
function frameOf(name, mirrored, room, level) {
  const inner = room.named.get(name);
  if (!inner) return labelled("nested", name, "not listed");

  const { nodes, more } = inner.drawing;
  let box;
  if (more === null && nodes.length <= room.boxes && level < MOST_LEVELS) {
    room.boxes -= nodes.length;
    const dag = drawDag(mirrored ? mirrorImage(inner.drawing) : inner.drawing, room, level + 1);
    dag.element.setAttribute("transform", `translate(0 ${FRAME_MARGIN})`);
    const [width, height] = [dag.width, dag.height + 2 * FRAME_MARGIN];
    const label = svg("text", { x: width / 2, y: 14 }, name);
    const frame = svg("rect", { width, height, rx: 9 });
    const element = svg("g", { class: "nested" }, frame, label, dag.element);
    box = { width, height, element, open: true };
  } else {
    box = labelled("nested", name, `size ${spelled(inner.cells.size)}`);
  }
  box.element.setAttribute("data-type", inner.cells.type);
  const link = svg("a", { href: `#${name}` });
  const label = box.element.querySelector("text");
  label.replaceWith(link);
  link.append(label);
  return box;
}

function mirrorImage({ nodes, arcs, turns = [], more }) {
  const last = nodes.length - 1;
  const flipped = ([name, sign, ...rest]) => [name, sign === "+" ? "-" : "+", ...rest];
  return {
    nodes: nodes.map((node) => node && flipped(node)).reverse(),
    arcs: arcs.map(([from, to, inner, mirrored]) => [last - to, last - from, inner, !mirrored]),
    turns: turns.map((sides) => sides.map((side) => 2 * last + 1 - side)),
    more,
  };
}
