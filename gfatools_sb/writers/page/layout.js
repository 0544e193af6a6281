// A layered drawing of a DAG, from left to right (after Sugiyama, Tagawa and Toda).

const GAP_X = 34;
const GAP_Y = 12;
const MOST_LANES_HEIGHT = 120;
const SWEEPS = 4;
const MOST_WAYPOINTS = 30000;

/** Give each box an `x` (its left side) and a `y` (its middle), and route the arcs.
 *
 * Boxes have a `width` and a `height`, and come in topological order, from the entrance to the
 * exit. An arc is a pair of boxes. A turn is a link of a tangle that runs otherwise: a pair of
 * `{ box, sign }`, with -1 for a left side. Returns the size, and an SVG path for each kind.
 */
function layOut(boxes, arcs, turns) {
  const { layers, arches } = inLayers(boxes, arcs);
  for (let sweep = 0; sweep <= SWEEPS; sweep++) {
    const side = sweep % 2 ? "after" : "before";
    for (const layer of sweep % 2 ? [...layers].reverse() : layers) place(layer, side);
  }

  let top = Infinity;
  let bottom = -Infinity;
  const all = layers.flat();
  for (const box of all) {
    top = Math.min(top, box.y - box.height / 2);
    bottom = Math.max(bottom, box.y + box.height / 2);
  }
  for (const [from, to] of arches) top = Math.min(top, Math.min(from.y, to.y) - rise(from, to));
  // Turns run in lanes under the boxes, the shortest nearest.
  const reach = ([a, b]) => Math.abs(a.box.layer - b.box.layer);
  turns.sort((a, b) => reach(a) - reach(b));
  const lane = Math.min(GAP_Y, MOST_LANES_HEIGHT / turns.length);
  const floor = bottom - top + GAP_Y;
  for (const box of all) box.y -= top;
  const height = bottom - top + (turns.length && GAP_Y + lane * turns.length);
  boxes[0].y = boxes.at(-1).y = height / 2;

  let right = 0;
  for (const layer of layers) {
    const left = layer === layers[0] ? 0 : right + gapBefore(layer);
    right = left + Math.max(...layer.map((box) => box.width));
    for (const box of layer) Object.assign(box, { left, right, x: (left + right - box.width) / 2 });
  }
  const curves = all.flatMap((from) => from.after.map((to) => curve(from, to)));
  const path = [...curves, ...arches.map(([from, to]) => arch(from, to))].join("");
  const turnPath = turns.map(([a, b], i) => turn(a, b, floor + i * lane)).join("");
  return { width: right, height, path, turnPath };
}

/** Put each box in the layer after its parents.
 *
 * A long arc passes a waypoint in each layer. That can take quadratically many, so once they run
 * out, long arcs arch over the boxes instead.
 */
function inLayers(boxes, arcs) {
  const layers = [];
  const arches = [];
  let spare = MOST_WAYPOINTS;
  const add = (box, layer) => {
    (layers[layer] ??= []).push(Object.assign(box, { layer, y: 0, before: [], after: [] }));
    return box;
  };
  const join = (from, to) => {
    from.after.push(to);
    to.before.push(from);
  };
  const parents = new Map(boxes.map((box) => [box, []]));
  for (const [from, to] of arcs) parents.get(to).push(from);

  for (const box of boxes) {
    const nearestFirst = parents.get(box).sort((a, b) => b.layer - a.layer);
    const earliest = box === boxes.at(-1) ? layers.length : Math.min(layers.length, 1);
    let reached = add(box, Math.max(earliest, (nearestFirst[0]?.layer ?? -1) + 1));
    for (const parent of nearestFirst) {
      const needed = reached.layer - parent.layer - 1;
      if (needed > spare) {
        arches.push([parent, box]);
        continue;
      }
      spare -= needed;
      // Arcs into one box share their waypoints.
      while (reached.layer > parent.layer + 1) {
        const waypoint = add({ width: 0, height: 4 }, reached.layer - 1);
        join(waypoint, reached);
        reached = waypoint;
      }
      join(parent, reached);
    }
  }
  return { layers, arches };
}

/** Move each box as near the mean of its neighbours on one side as the others allow. */
function place(layer, side) {
  for (const box of layer) {
    const neighbours = box[side];
    if (neighbours.length) box.y = neighbours.reduce((sum, n) => sum + n.y, 0) / neighbours.length;
  }
  layer.sort((a, b) => a.y - b.y);

  // Boxes that would collide merge into a stack, which settles at the mean of their wishes.
  const stacks = [];
  let stacked = 0;
  for (const box of layer) {
    box.offset = stacked + box.height / 2;
    stacked += box.height + GAP_Y;
    const stack = { sum: box.y - box.offset, count: 1 };
    while (stacks.length && stacks.at(-1).sum / stacks.at(-1).count >= stack.sum / stack.count) {
      const { sum, count } = stacks.pop();
      stack.sum += sum;
      stack.count += count;
    }
    stacks.push(stack);
  }
  let at = 0;
  for (const { sum, count } of stacks) {
    for (const box of layer.slice(at, (at += count))) box.y = sum / count + box.offset;
  }
}

/** Steep arcs need more room to be told apart. */
function gapBefore(layer) {
  let climb = 0;
  for (const to of layer) {
    for (const from of to.before) climb = Math.max(climb, Math.abs(to.y - from.y));
  }
  return GAP_X + Math.min(climb / 5, 4 * GAP_X);
}

function curve(from, to) {
  const [y1, y2] = [from.y.toFixed(1), to.y.toFixed(1)];
  const end = to.left - 6; // level before the arrowhead
  const middle = (from.right + end) / 2;
  const bend = `C${middle} ${y1} ${middle} ${y2} ${end} ${y2}`;
  return `M${from.x + from.width} ${y1}H${from.right}${bend}H${to.x}`;
}

const rise = (from, to) => 60 + 10 * Math.sqrt(to.layer - from.layer);

function arch(from, to) {
  const [start, end] = [from.x + from.width, to.x];
  const top = Math.min(from.y, to.y) - rise(from, to);
  return `M${start} ${from.y}C${start} ${top} ${end - GAP_X} ${top} ${end - 6} ${to.y}H${end}`;
}

/** Leave one side, run along the lane at `y`, and come up into the other side. */
function turn(a, b, y) {
  const [[x1, out1], [x2, out2]] = [a, b].map(({ box, sign }) =>
    sign > 0 ? [box.x + box.width, box.right] : [box.x, box.left],
  );
  const [bend1, bend2] = [out1 + (a.sign * GAP_X) / 1.6, out2 + (b.sign * GAP_X) / 1.6];
  const down = `C${bend1} ${a.box.y} ${bend1} ${y} ${out1} ${y}`;
  return `M${x1} ${a.box.y}H${out1}${down}H${out2}C${bend2} ${y} ${bend2} ${b.box.y} ${out2} ${b.box.y}H${x2}`;
}
