// What floats over the map: the zoom controls, the scale bar, the tooltip and a point's ring.

const LONGEST_SCALE_BAR = 110; // pixels

class Overlay {
  constructor(data, camera, hold) {
    this.data = data;
    this.camera = camera;
    this.frame = byId("frame");
    this.tooltip = byId("tooltip");
    this.ringed = null;
    byId("zoom-in").onclick = () => camera.zoomBy(2);
    byId("zoom-out").onclick = () => camera.zoomBy(1 / 2);
    byId("zoom-home").onclick = () => camera.flyHome();
    for (const value of data.levels) {
      const onclick = () => hold(value);
      byId("stages").append(element("button", { value, onclick }, capitalized(value)));
    }
  }

  draw(scene, shownCount) {
    const { camera, data } = this;
    // Axes take their room on the left and at the bottom only.
    Object.assign(this.frame.style, { width: `${camera.width}px`, height: `${camera.height}px` });
    for (const button of byId("stages").children) {
      button.ariaPressed = button.value === scene.level;
      button.classList.toggle("held", button.value === scene.held);
      button.title = button.value === scene.held ? "Click again to follow the zoom" : "";
    }
    byId("empty").hidden = shownCount > 0;
    byId("empty").textContent = data.clusters.length
      ? "No cluster passes the filters"
      : "There are no points to show";
    if (data.geographic && data.clusters.length) this.#drawScale();
    this.ring(this.ringed);
  }

  #drawScale() {
    const { camera, data } = this;
    const metresAPixel =
      (data.axes[0].unit / camera.scale.x) * Math.cos(latitudeAt(data, camera.view.y));
    const metres = roundedDown(LONGEST_SCALE_BAR * metresAPixel);
    const bar = byId("scale");
    bar.hidden = false;
    bar.style.width = `${metres / metresAPixel}px`;
    bar.textContent =
      metres < 1000 ? `${formatNumber(metres)} m` : `${formatNumber(metres / 1000)} km`;
  }

  /** Ring a point on the map, or none. */
  ring(entry) {
    this.ringed = entry;
    byId("ring").hidden = entry === null;
    if (entry === null) return;
    const [x, y] = this.camera.toScreen(entry.x, entry.y);
    byId("ring").style.translate = `${x}px ${y}px`;
  }

  hideTooltip() {
    this.tooltip.hidden = true;
    byId("map").classList.remove("pointing");
    this.ring(null);
  }

  /** Name the point or the topmost shape at a place on the screen. */
  showTooltip({ entry, shapes }, left, top) {
    if (!entry && !shapes.length) return this.hideTooltip();
    const [title, ...lines] = entry
      ? this.#describePoint(entry)
      : this.#describeShapes(shapes, left, top);
    const { tooltip, camera } = this;
    const { category } = entry?.cluster ?? shapes[0];
    tooltip.replaceChildren(
      element("strong", {}, swatch(category), element("span", {}, title)),
      ...lines.filter(Boolean).map((line) => element("div", {}, line)),
    );
    tooltip.hidden = false;
    const beside = (at, size, room) =>
      Math.round(Math.max(4, at + size + 18 > room ? at - size - 14 : at + 14));
    const x = beside(left, tooltip.offsetWidth, camera.width);
    tooltip.style.translate = `${x}px ${beside(top, tooltip.offsetHeight, camera.height)}px`;
    byId("map").classList.add("pointing");
    this.ring(entry);
  }

  #rating({ relevance }) {
    return Number.isNaN(relevance) ? "" : `${this.data.titles.relevance} ${formatNumber(relevance)}`;
  }

  #describePoint(entry) {
    const categories = entry.point.entries.map(({ cluster }) => cluster.category.name);
    const outlier = entry.outlier && `outlier ${formatScore(entry.score)}`;
    return [
      pointTitle(this.data, entry.point),
      categories.join(", "),
      [this.#rating(entry), outlier].filter(Boolean).join(" · "),
      formatPosition(this.data, entry),
    ];
  }

  #describeShapes([shape, ...beneath], left, top) {
    const more = beneath.length ? `${plural(beneath.length, "more shape")} here` : "";
    if (shape.children) {
      const count = shape.members.reduce((sum, cluster) => sum + cluster.count, 0);
      const size = `${plural(shape.members.length, "cluster")} · ${plural(count, "point")}`;
      return [shape.category.name || "Merged clusters", size, more];
    }
    const figures = [plural(shape.count, "point"), this.#rating(shape)];
    const marks = marksAt(shape, this.camera, ...this.camera.fromScreen(left, top)).join(", ");
    return [shape.title, shape.subtitle, marks, figures.filter(Boolean).join(" · "), more];
  }
}
