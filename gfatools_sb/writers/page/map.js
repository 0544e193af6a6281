// Where the bubbles lie: a histogram along each sequence or chain. places.py describes the data.

const TRACKS_AT_ONCE = 3;
const TRACK_HEIGHT = 26;
const SHORTEST_BAR = 4;

class BubbleMap {
  /** `onChoice` is called with the listed bubble that is nearest to a click. */
  constructor(map, bubbles, onChoice) {
    Object.assign(this, { ...map, bubbles, onChoice });
    byId("map").hidden = !this.tracks.length;
    const noun = this.kind === "chain" ? "top-level chain" : "reference sequence";
    const which =
      this.nTracks > TRACKS_AT_ONCE
        ? `Of ${counted(this.nTracks, noun)}, those with most bubbles, and the chosen bubble's. `
        : `Bubbles along the ${noun}${this.nTracks === 1 ? "" : "s"}. `;
    byId("map-note").textContent = `${which}A taller bar holds more. Click one to choose it.`;
  }

  /** Draw the tracks, with a mark at one bubble. */
  mark(bubble) {
    const [chosen, position] = bubble.place;
    const shown = [...this.tracks.keys()].slice(0, TRACKS_AT_ONCE);
    if (chosen >= TRACKS_AT_ONCE) shown[TRACKS_AT_ONCE - 1] = chosen;
    const rows = shown.map((at) => this.rowOf(at, at === chosen ? position : null));
    byId("tracks").replaceChildren(...rows.flat());
  }

  rowOf(at, marked) {
    const { name, start, stop, count, bins } = this.tracks[at];
    const totals = new Map();
    for (const [bin, , n] of bins) totals.set(bin, (totals.get(bin) ?? 0) + n);
    const most = Math.max(...totals.values());
    const viewBox = `0 0 ${this.nBins} ${TRACK_HEIGHT}`;
    const picture = svg("svg", { viewBox, preserveAspectRatio: "none" });
    const tops = new Map();
    for (const [x, type, n] of bins) {
      const whole = SHORTEST_BAR + ((TRACK_HEIGHT - SHORTEST_BAR) * totals.get(x)) / most;
      const height = (whole * n) / totals.get(x);
      tops.set(x, (tops.get(x) ?? TRACK_HEIGHT) - height);
      picture.append(svg("rect", { x, y: tops.get(x), width: 1, height, "data-type": type }));
    }

    const track = html("div", "track", picture);
    if (marked !== null) {
      const left = `${(100 * (marked - start)) / Math.max(stop - start, 1)}%`;
      track.appendChild(html("i", "mark")).style.left = left;
    }
    track.onclick = ({ clientX }) => {
      const { left, width } = track.getBoundingClientRect();
      this.chooseNear(at, start + ((stop - start) * (clientX - left)) / width);
    };
    const extent = `${start ? `${spelled(start)}\u2013` : ""}${spelled(stop)} bp`;
    const facts = html("small", "", `${extent}, ${counted(count, "bubble")}`);
    return [Object.assign(html("div", "label", name, facts), { title: name }), track];
  }

  chooseNear(track, position) {
    const distance = ({ place }) => Math.abs(place[1] - position);
    const here = this.bubbles.filter(({ place }) => place[0] === track);
    if (here.length) this.onChoice(here.reduce((a, b) => (distance(b) < distance(a) ? b : a)));
  }
}
