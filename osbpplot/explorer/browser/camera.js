// The part of the map that is in view. Bokeh's ranges follow it.

const MARGIN = 52; // pixels around the data, so that the controls cover none of it
const NEAREST = 1e4; // the greatest zoom, as a multiple of that at which points appear
const FLIGHT_MS = 320;
const HOME = { x: 0, y: 0, zoom: 1 }; // all the data in sight, whatever the size of the window

class Camera {
  #flight = 0;

  constructor(plot, data) {
    this.plot = plot;
    this.data = data;
    this.view = HOME;
  }

  /** Read the plot's size, and reset its ranges if they differ from the view. False without a size. */
  sync() {
    const { plot, data } = this;
    [this.width, this.height] = [plot.inner_width, plot.inner_height];
    if (!(this.width > 1 && this.height > 1)) return false;
    const [across, up] = [this.width, this.height].map(
      (pixels, i) => Math.max(pixels - 2 * MARGIN, pixels / 2) / data.axes[i].size,
    );
    const both = Math.min(across, up);
    this.homeScale = data.equalAspect ? { x: both, y: both } : { x: across, y: up };

    const [left, right] = [plot.x_range.start, plot.x_range.end].map(data.axes[0].fromPlot);
    const [bottom, top] = [plot.y_range.start, plot.y_range.end].map(data.axes[1].fromPlot);
    const { box, scale } = this;
    const drift = Math.max(
      Math.abs(box.left - left) * scale.x,
      Math.abs(box.right - right) * scale.x,
      Math.abs(box.bottom - bottom) * scale.y,
      Math.abs(box.top - top) * scale.y,
    );
    // The ranges are off by half a pixel or more, or are NaN.
    if (!(drift < 0.5)) this.#show(this.view);
    return true;
  }

  /** Pixels for each unit of x and of y. */
  get scale() {
    return { x: this.homeScale.x * this.view.zoom, y: this.homeScale.y * this.view.zoom };
  }

  get box() {
    const { x, y } = this.view;
    const [dx, dy] = [this.width / this.scale.x / 2, this.height / this.scale.y / 2];
    return { left: x - dx, right: x + dx, bottom: y - dy, top: y + dy };
  }

  toScreen(x, y) {
    const { view, scale } = this;
    return [this.width / 2 + (x - view.x) * scale.x, this.height / 2 - (y - view.y) * scale.y];
  }

  fromScreen(left, top) {
    const { view, scale } = this;
    return [view.x + (left - this.width / 2) / scale.x, view.y - (top - this.height / 2) / scale.y];
  }

  /** The longer side of a box, in pixels. */
  sizeOf(box) {
    return Math.max((box.right - box.left) * this.scale.x, (box.top - box.bottom) * this.scale.y);
  }

  /** Zoom by a factor, and bring what was at the pixel `from` to the pixel `to`. */
  drag(from, to, factor) {
    this.#stopFlight();
    const [x, y] = this.fromScreen(...from);
    this.view = { x: 0, y: 0, zoom: this.#clampZoom(this.view.zoom * factor) };
    const [dx, dy] = this.fromScreen(...to);
    this.#show({ ...this.view, x: x - dx, y: y - dy });
  }

  flyTo(change) {
    const from = this.view;
    const to = { ...(this.goal ?? from), ...change };
    to.zoom = this.#clampZoom(to.zoom);
    this.#stopFlight();
    this.goal = to;
    const start = performance.now();
    const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const step = () => {
      const time = reducedMotion ? 1 : Math.min(1, (performance.now() - start) / FLIGHT_MS);
      const eased = 1 - (1 - time) ** 3;
      const zoom = from.zoom * (to.zoom / from.zoom) ** eased;
      // Pan in proportion to the change in the width of the view, so the goal stays in sight.
      const widening = 1 / to.zoom - 1 / from.zoom;
      const way = Math.abs(widening * zoom) < 1e-3 ? eased : (1 / zoom - 1 / from.zoom) / widening;
      this.#show({ x: from.x + (to.x - from.x) * way, y: from.y + (to.y - from.y) * way, zoom });
      if (time < 1) this.#flight = requestAnimationFrame(step);
      else this.#stopFlight();
    };
    step();
  }

  flyHome() {
    this.flyTo(HOME);
  }

  /** Fill most of the view with a box, at no less than the zoom `least`. */
  flyToBox(box, least) {
    const fit = Math.min(
      this.width / (box.right - box.left) / this.homeScale.x,
      this.height / (box.top - box.bottom) / this.homeScale.y,
    );
    const zoom = Number.isFinite(fit) ? Math.max(least, 0.7 * fit) : this.data.stages.points;
    const [x, y] = middleOf(box);
    this.flyTo({ x, y, zoom });
  }

  zoomBy(factor) {
    this.flyTo({ zoom: (this.goal ?? this.view).zoom * factor });
  }

  panBy(right, up) {
    const { x, y } = this.goal ?? this.view;
    this.flyTo({ x: x + right / this.scale.x, y: y + up / this.scale.y });
  }

  #stopFlight() {
    cancelAnimationFrame(this.#flight);
    this.goal = null;
  }

  #clampZoom(zoom) {
    const { areas, points } = this.data.stages;
    return Math.max(areas, Math.min(points * NEAREST, zoom));
  }

  #show(view) {
    this.view = view;
    const { box, plot } = this;
    const [x, y] = this.data.axes;
    plot.x_range.setv({ start: x.toPlot(box.left), end: x.toPlot(box.right) });
    plot.y_range.setv({ start: y.toPlot(box.bottom), end: y.toPlot(box.top) });
  }
}
