// Tags and names over the map: only those in view, the most relevant first, and none overlapping.

const NAME_STYLE = { size: 11, weight: 400 };
const LONGEST_LABEL = 36; // characters; tooltips and the panel have the whole text
const CELL = 6; // pixels along a side of one cell of `Occupancy`

/** The room that labels have taken, as a coarse bitmap of the view. */
class Occupancy {
  constructor(width, height) {
    this.columns = Math.floor(width / CELL);
    this.rows = Math.floor(height / CELL);
    this.taken = new Uint8Array(this.columns * this.rows);
  }

  isTaken(x, y) {
    return this.taken[Math.floor(y / CELL) * this.columns + Math.floor(x / CELL)] === 1;
  }

  /** Take a rectangle and a margin around it, if the rectangle is free and wholly in view. */
  claim({ left, top, width, height }, margin = 0) {
    const [x0, x1] = [left, left + width].map((edge) => Math.floor(edge / CELL));
    const [y0, y1] = [top, top + height].map((edge) => Math.floor(edge / CELL));
    if (x0 < 0 || y0 < 0 || x1 >= this.columns || y1 >= this.rows) return false;
    for (let y = y0; y <= y1; y++) {
      for (let x = x0; x <= x1; x++) if (this.taken[y * this.columns + x]) return false;
    }
    this.fill({ left, top, width, height }, margin);
    return true;
  }

  fill({ left, top, width, height }, margin) {
    const cell = (pixel, count) => Math.max(0, Math.min(count - 1, Math.floor(pixel / CELL)));
    const [x0, x1] = [left - margin, left + width + margin].map((x) => cell(x, this.columns));
    for (let y = cell(top - margin, this.rows); y <= cell(top + height + margin, this.rows); y++) {
      this.taken.fill(1, y * this.columns + x0, y * this.columns + x1 + 1);
    }
  }
}

class Labels {
  #ruler = document.createElement("canvas").getContext("2d");
  #labels = new WeakMap();

  constructor(data, camera) {
    this.data = data;
    this.camera = camera;
    this.layer = byId("labels");
    this.family = getComputedStyle(this.layer).fontFamily;
  }

  draw(scene) {
    const { camera, data } = this;
    const room = new Occupancy(camera.width, camera.height);
    const frame = this.layer.getBoundingClientRect();
    for (const control of document.querySelectorAll(".floating, #scale:not([hidden])")) {
      const { left, top, width, height } = control.getBoundingClientRect();
      room.fill({ left: left - frame.left, top: top - frame.top, width, height }, 0);
    }
    const nodes = [];
    const place = (label, left, top, margin) => {
      const { width, height } = label;
      if (!room.claim({ left, top, width, height }, margin)) return false;
      label.node ??= element(label.selector, { style: label.style }, label.text);
      label.node.style.translate = `${Math.round(left)}px ${Math.round(top)}px`;
      return nodes.push(label.node);
    };
    const { selected } = scene;

    const tagged = (shape) =>
      shape.tag && !isDimmed(scene, shape) && (scene.tagged || shape === selected);
    const clusters = data.tagged ? scene.shapes.filter(tagged) : [];
    clusters.sort(
      (a, b) => (b === selected) - (a === selected) || byRelevance(a, b) || b.count - a.count,
    );
    for (const cluster of clusters) {
      const label = this.#label(cluster, "span.tag", cluster.tag, this.#tagStyle(cluster));
      const [x, y] = camera.toScreen(...cluster.center);
      // Where the centre is marked, the tag stands above the mark.
      const small = camera.sizeOf(cluster.box) < label.height;
      const marked = small || isBoxPlot(cluster) || hasDots(cluster);
      place(label, x - label.width / 2, y - (marked ? label.height + 6 : label.height / 2), 4);
    }

    if (data.named) {
      const { box } = camera;
      const entries = scene.named.filter(
        ({ point, cluster, x, y }) => point.name && holds(box, x, y) && !isDimmed(scene, cluster),
      );
      const chosen = (entry) => entry.cluster === selected;
      entries.sort((a, b) => chosen(b) - chosen(a) || byRelevance(a, b));
      const spots = entries.map((entry) => camera.toScreen(entry.x, entry.y));
      // Keep names off all points: a name that covers a point would be read as that point's.
      for (const [x, y] of spots) room.fill({ left: x, top: y, width: 0, height: 0 }, 0);
      entries.forEach((entry, i) => {
        const [x, y] = spots[i];
        // Measuring text is slow, so skip a point that has no room on either side.
        if (room.isTaken(x + CELL, y) && room.isTaken(x - CELL - 0.5, y)) return;
        const label = this.#label(entry, "span.name", entry.point.name, NAME_STYLE);
        const top = y - label.height / 2;
        place(label, x + CELL, top, 5) || place(label, x - CELL - label.width - 0.5, top, 5);
      });
    }
    this.layer.replaceChildren(...nodes);
  }

  /** Cut relevance into five equal ranges, each with a larger and bolder font. */
  #tagStyle(cluster) {
    const [low, high] = this.data.relevanceRange;
    const share = (cluster.relevance - low) / (high - low);
    const step = Number.isNaN(share) ? 1 : Math.min(4, Math.floor(5 * share));
    return { size: 13 + step, weight: 500 + 100 * step };
  }

  #label(owner, selector, whole, { size, weight }) {
    if (!this.#labels.has(owner)) {
      const letters = [...whole.replace(/\s+/g, " ")];
      const long = letters.length > LONGEST_LABEL;
      const text = long ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : letters.join("");
      const font = `${weight} ${size}px/1.1 ${this.family}`;
      this.#ruler.font = font;
      const style = { font, "--color": (owner.cluster ?? owner).category.color };
      const { width } = this.#ruler.measureText(text);
      this.#labels.set(owner, { selector, text, style, width, height: 1.1 * size });
    }
    return this.#labels.get(owner);
  }
}
