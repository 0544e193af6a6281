// The picture of the whole graph, from writers/svg.py: panned and zoomed by its viewBox.

const ZOOM_STEP = 1.4;
const MOST_ZOOM = 200;
// In pixels: a pointer that moves less than this is a click, and it may miss a bubble by so much.
const LEAST_DRAG = 5;
const CLICK_REACH = 16;
const RING_RADIUS = 13;

class GraphPicture {
  /** `onChoice` is called with the names of the bubble and the chain that the reader clicks. */
  constructor(onChoice) {
    this.frame = byId("picture");
    this.svg = this.frame.querySelector("svg");
    const graph = this.svg.querySelector(".graph");
    this.moveLegend(this.svg.querySelector(".legend"));
    this.svg.replaceChildren(graph);
    Object.assign(this, { onChoice, whole: graph.getBBox(), pointers: new Map(), marked: [] });
    this.ring = this.svg.appendChild(svg("circle", { class: "ring" }));
    this.fit();

    byId("picture-in").onclick = () => this.zoomBy(ZOOM_STEP);
    byId("picture-out").onclick = () => this.zoomBy(1 / ZOOM_STEP);
    byId("picture-fit").onclick = () => this.fit();
    byId("picture-find").onclick = () => this.closeIn();
    this.frame.onkeydown = (event) => this.press(event);
    this.frame.onpointerdown = (event) => this.grab(event);
    this.frame.onpointermove = (event) => this.drag(event);
    this.frame.onpointerup = this.frame.onpointercancel = (event) => this.release(event);
    this.frame.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
    new ResizeObserver(() => this.render()).observe(this.frame);
  }

  /** Set the legend as text below the picture, where it keeps its size at any zoom. */
  moveLegend(legend) {
    for (const text of legend?.querySelectorAll("text") ?? []) {
      const key = text.previousElementSibling;
      const item = byId("legend").appendChild(html("span", "", text.textContent));
      if (key?.tagName !== "rect") continue;
      item.className = "colour";
      item.style.setProperty("--hue", key.getAttribute("fill"));
    }
  }

  /** Pixels for one unit of the picture. At a zoom of 1, all of it fits the frame. */
  get scale() {
    const { clientWidth, clientHeight } = this.frame;
    const fitting = (pixels, size) => Math.max(pixels - 2 * CLICK_REACH, 1) / (size + 20);
    const { width, height } = this.whole;
    return this.zoom * Math.min(fitting(clientWidth, width), fitting(clientHeight, height));
  }

  render() {
    const { whole, scale } = this;
    const [width, height] = [this.frame.clientWidth / scale, this.frame.clientHeight / scale];
    const within = (at, start, size) => {
      const room = (size / 2) * (this.zoom > 1);
      return Math.min(Math.max(at, start + size / 2 - room), start + size / 2 + room);
    };
    this.x = within(this.x, whole.x, whole.width);
    this.y = within(this.y, whole.y, whole.height);
    this.svg.setAttribute("viewBox", [this.x - width / 2, this.y - height / 2, width, height].join(" "));
    this.frame.classList.toggle("zoomed", this.zoom > 1);
    const { x = 0, y = 0, radius } = this.spot ?? {};
    const r = this.spot ? Math.max(radius + 3 / scale, RING_RADIUS / scale) : 0;
    for (const [name, value] of Object.entries({ cx: x, cy: y, r })) this.ring.setAttribute(name, value);
  }

  fit() {
    Object.assign(this, { x: 0, y: 0, zoom: 1 });
    this.render();
  }

  panBy(right, down) {
    this.x += right / this.scale;
    this.y += down / this.scale;
    this.render();
  }

  /** Zoom, and keep in place what lies under the pointer, or else the middle. */
  zoomBy(factor, pointer) {
    const [right, down] = pointer ? this.fromMiddle(pointer) : [0, 0];
    const before = this.scale;
    this.zoom = Math.min(Math.max(this.zoom * factor, 1), MOST_ZOOM);
    this.panBy(right * (this.scale / before - 1), down * (this.scale / before - 1));
  }

  fromMiddle({ clientX, clientY }) {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    return [clientX - left - width / 2, clientY - top - height / 2];
  }

  /** Highlight a bubble, or else the line that stands for its chain. Tell whether either is drawn. */
  mark({ name, chain }) {
    const all = (selector) => [...this.svg.querySelectorAll(selector)];
    for (const element of this.marked) element.classList.remove("chosen");
    this.marked = all(`[data-bubble="${name}"]`);
    if (!this.marked.length) this.marked = all(`[data-chain="${chain}"]`);
    for (const element of this.marked) element.classList.add("chosen");

    const [first] = this.marked;
    this.spot = first && spotOf(first);
    byId("picture-find").hidden = !first;
    if (first) {
      const sees = (offset, size) => Math.abs(offset) * this.scale < size / 2 - RING_RADIUS;
      const { x, y } = this.spot;
      const isSeen = sees(x - this.x, this.frame.clientWidth) && sees(y - this.y, this.frame.clientHeight);
      if (!isSeen) Object.assign(this, { x, y });
    }
    this.render();
    return Boolean(first);
  }

  /** Centre the marked bubble, and let it fill a good part of the frame. */
  closeIn() {
    const boxes = this.marked.map((element) => element.getBBox());
    const size = boxes.reduce((most, { width, height }) => Math.max(most, width, height), 1);
    Object.assign(this, { x: this.spot.x, y: this.spot.y });
    this.zoomBy(this.frame.clientHeight / (5 * size * this.scale));
  }

  /** A plain wheel scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl. */
  turnWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoomBy(ZOOM_STEP ** -Math.min(Math.max(pixels / 40, -1), 1), event);
  }

  press(event) {
    const step = this.frame.clientHeight / 6;
    const arrows = { ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowUp: [0, -step], ArrowDown: [0, step] };
    const factor = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (factor !== undefined) this.zoomBy(factor);
    else if (arrows[event.key] && this.zoom > 1) this.panBy(...arrows[event.key]);
    else return;
    event.preventDefault();
  }

  grab(event) {
    if (event.button) return;
    this.pointers.set(event.pointerId, event);
    this.click = this.pointers.size === 1 ? event : null;
    this.pressed = event.target;
    this.frame.setPointerCapture(event.pointerId);
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId);
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
    if (!last || (this.click && apart(this.click, event) < LEAST_DRAG)) return;
    this.click = null;
    this.pointers.set(event.pointerId, event);
    const other = [...this.pointers.values()].find((each) => each !== event);
    if (other) this.zoomBy(apart(event, other) / apart(last, other), other);
    else this.panBy(last.clientX - event.clientX, last.clientY - event.clientY);
  }

  release(event) {
    if (!this.pointers.delete(event.pointerId) || !this.click || event.type !== "pointerup") return;
    const hit = this.pressed.closest("path[data-bubble]") ?? this.discNear(event);
    if (hit) this.onChoice(hit.dataset.bubble, hit.dataset.chain);
  }

  /** Return the disc whose centre is nearest, of those within reach. */
  discNear(pointer) {
    const { scale } = this;
    const [right, down] = this.fromMiddle(pointer);
    let [nearest, least] = [null, Infinity];
    for (const disc of this.svg.querySelectorAll("circle.bubble")) {
      const { x, y, radius } = spotOf(disc);
      const distance = Math.hypot((x - this.x) * scale - right, (y - this.y) * scale - down);
      if (distance < Math.min(least, Math.max(CLICK_REACH, radius * scale))) [nearest, least] = [disc, distance];
    }
    return nearest;
  }
}

/** Return the centre and radius of a disc, or the midpoint of a line. */
function spotOf(element) {
  if (element.tagName === "circle") {
    const [x, y, radius] = [element.cx, element.cy, element.r].map(({ baseVal }) => baseVal.value);
    return { x, y, radius };
  }
  const { x, y } = element.getPointAtLength(element.getTotalLength() / 2);
  return { x, y, radius: 0 };
}
