// The page's state, and the events that change it.

const PAN_STEP = 80; // pixels

class Page {
  selected = null;
  held = null; // a level of detail chosen by its button, kept until the zoom reaches it
  scene = null;
  #queued = false;

  constructor(data, bokehDocument) {
    this.data = data;
    this.camera = new Camera(bokehDocument.get_model_by_name("plot"), data);
    this.layers = new Layers(bokehDocument, data, this.camera);
    this.labels = new Labels(data, this.camera);
    this.overlay = new Overlay(data, this.camera, (level) => this.hold(level));
    // What the panel can ask of the page.
    const actions = {
      filter: () => this.filter(),
      select: (cluster, stack) => this.select(cluster, stack),
      zoomToShape: (shape) => this.camera.flyToBox(shape.box, 0),
      zoomToEntry: ({ x, y }) => {
        this.held = null;
        const zoom = Math.max(this.camera.view.zoom, 2 * data.stages.points);
        this.camera.flyTo({ x, y, zoom });
      },
      ring: (entry) => this.overlay.ring(entry),
    };
    this.filters = new Filters(data, actions);
    this.details = new Details(data, actions);
    window.addEventListener("plotmoved", () => this.redraw());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
    this.filter();
  }

  filter() {
    this.shown = this.filters.apply();
    this.overlay.ring(null);
    this.layers.thinFills([...this.shown.keys()]);
    this.redraw();
  }

  select(cluster, stack = []) {
    this.selected = cluster;
    this.overlay.ring(null);
    this.details.show(cluster, stack, this.shown);
    this.redraw();
  }

  reset() {
    this.held = null;
    this.filters.reset();
    this.filter();
    this.select(null);
    this.camera.flyHome();
  }

  /** Show a level of detail at the present zoom, or follow the zoom again if it is held. */
  hold(level) {
    this.held = level === this.held ? null : level;
    this.redraw();
  }

  /** Draw before the next frame, once however many changes ask for it. */
  redraw() {
    if (this.#queued) return;
    this.#queued = true;
    requestAnimationFrame(() => {
      this.#queued = false;
      if (!this.camera.sync()) return;
      // Listen to events only once the plot has a size, as pixels cannot be mapped before that.
      if (this.scene === null) {
        this.#followPointer();
        this.#followKeys();
        byId("reset").onclick = () => this.reset();
      }
      if (this.held === levelAt(this.data, this.camera.view.zoom)) this.held = null;
      this.scene = buildScene(this.data, this.camera, this);
      this.layers.draw(this.scene);
      drawCrowd(this.scene, this.camera);
      this.overlay.draw(this.scene, this.shown.size);
      this.labels.draw(this.scene);
      document.body.classList.add("ready");
    });
  }

  /** Return the point and the shapes at a place in the plot's frame. */
  #under(spot) {
    const { scene, camera } = this;
    const at = camera.fromScreen(...spot);
    if (!holds(camera.box, ...at)) return { entry: null, shapes: [] };
    return { entry: entryAt(scene, camera, ...at), shapes: shapesAt(scene, camera, ...at) };
  }

  #click(spot) {
    const { entry, shapes } = this.#under(spot);
    const [top] = shapes;
    if (!entry && top?.children) {
      this.hold(null);
      return this.camera.flyToBox(top.box, 1.05 * top.below);
    }
    const stack = shapes.filter((shape) => !shape.children);
    if (entry && !stack.includes(entry.cluster)) stack.unshift(entry.cluster);
    // Each further click selects the next of the overlapping shapes.
    const next = stack[(stack.indexOf(this.selected) + 1) % stack.length];
    const onPoint = entry && this.scene.level === "points";
    this.select(onPoint ? entry.cluster : (next ?? null), stack);
  }

  #followPointer() {
    const { camera, overlay } = this;
    followGestures({
      hover: (spot) => overlay.showTooltip(this.#under(spot), ...spot),
      click: (spot) => this.#click(spot),
      leave: () => overlay.hideTooltip(),
      move: (from, to, factor) => {
        overlay.hideTooltip();
        camera.drag(from, to, factor);
      },
    });
  }

  #followKeys() {
    const { camera } = this;
    const moves = {
      "+": () => camera.zoomBy(2),
      "=": () => camera.zoomBy(2),
      "-": () => camera.zoomBy(1 / 2),
      ArrowLeft: () => camera.panBy(-PAN_STEP, 0),
      ArrowRight: () => camera.panBy(PAN_STEP, 0),
      ArrowUp: () => camera.panBy(0, PAN_STEP),
      ArrowDown: () => camera.panBy(0, -PAN_STEP),
    };
    byId("map").addEventListener("keydown", (event) => {
      if (!(event.key in moves) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      moves[event.key]();
    });
    window.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && this.selected) this.select(null);
    });
  }
}

const content = JSON.parse(byId("content").textContent);
await Bokeh.embed.embed_item(content.plot, "plot");
new Page(unpackData(content), Bokeh.documents.at(-1));
