// Filling Bokeh's layers with a scene.

const LOOKS = {
  plain: { fill: 0.3, line: 0.8, width: 1 },
  open: { fill: 0.15, line: 0.8, width: 1.25 }, // lighter, since points lie on it
  dimmed: { fill: 0.06, line: 0.28, width: 1 },
  kin: { fill: 0.42, line: 1, width: 1.5 },
  openKin: { fill: 0.22, line: 1, width: 1.5 },
  selected: { fill: 0.3, line: 1, width: 3 },
};
const SPECK = 5; // pixels; a smaller shape is marked by a dot
const TOLERANCE = 0.15; // pixels that an outline may be off

// Where more bounding boxes than this pile up, the shapes' colours would add up to mud.
const CLEAR_DEPTH = 4;

class Layers {
  #outlines = new WeakMap();
  #thinning = 1;

  constructor(bokehDocument, data, camera) {
    this.data = data;
    this.camera = camera;
    this.source = (name) => bokehDocument.get_model_by_name(name);
  }

  /** Suit the fills to how deep the clusters lie over a typical one's centre. */
  thinFills(clusters) {
    // An estimate will do, and thousands of clusters must not make a filter slow.
    const stride = Math.ceil(clusters.length / 200);
    const depths = clusters
      .filter((_, i) => i % stride === 0)
      .map(({ center: [x, y] }) => clusters.reduce((sum, { box }) => sum + holds(box, x, y), 0))
      .sort((a, b) => a - b);
    this.#thinning = Math.max(0.1, Math.min(1, CLEAR_DEPTH / (depths[depths.length >> 1] ?? 1)));
  }

  draw(scene) {
    const paper = getComputedStyle(document.body).getPropertyValue("--paper").trim();
    const rank = (shape) => (shape === scene.selected) - isDimmed(scene, shape);
    const shapes = scene.shapes.toSorted((a, b) => rank(a) - rank(b));
    const boxed = shapes.filter((shape) => shape.inner.length);
    this.#drawShapes("outer", shapes, scene);
    this.#drawShapes("inner", boxed, scene);

    const size = scene.stage === "points" ? 7 : 5;
    const points = scene.entries.map(({ x, y, cluster, outlier }) => {
      const { color } = cluster.category;
      const alpha = isDimmed(scene, cluster) ? 0.2 : 1;
      return outlier
        ? { x, y, size, color: paper, edge: color, alpha, width: 1.25 }
        : { x, y, size, color, edge: paper, alpha, width: 0.75 };
    });
    this.#drawDots("points", points);

    const centers = shapes
      .filter((shape) => shape.inner.length || this.camera.sizeOf(shape.box) < SPECK)
      .map((shape) => {
        const { box, category } = shape;
        const [x, y] = shape.center ?? [(box.left + box.right) / 2, (box.bottom + box.top) / 2];
        const alpha = isDimmed(scene, shape) ? 0.2 : 1;
        const size = Math.max(SPECK + 1, Math.min(11, this.camera.sizeOf(box) / 8));
        return { x, y, size, color: category.color, edge: paper, alpha, width: size / 6 };
      });
    this.#drawDots("centers", centers);
  }

  #drawShapes(part, shapes, scene) {
    const open = scene.stage === "points";
    const looks = shapes.map((shape) => {
      if (scene.selected === null) return open ? LOOKS.open : LOOKS.plain;
      if (shape === scene.selected) return LOOKS.selected;
      return isDimmed(scene, shape) ? LOOKS.dimmed : open ? LOOKS.openKin : LOOKS.kin;
    });
    // A fence is paler than the box inside it.
    const paling = (shape) =>
      (part === "outer" && shape.inner.length ? 0.45 : 1) *
      (shape === scene.selected ? 1 : this.#thinning);
    const outlines = shapes.map((shape) => this.#outline(shape[part]));
    this.source(part).data = {
      xs: outlines.map((outline) => outline.xs),
      ys: outlines.map((outline) => outline.ys),
      color: shapes.map((shape) => shape.category.color),
      fill_alpha: looks.map((look, i) => look.fill * paling(shapes[i])),
      line_alpha: looks.map((look) => look.line),
      line_width: looks.map((look) => look.width),
    };
  }

  #drawDots(name, dots) {
    const [x, y] = this.data.axes;
    const alpha = dots.map((dot) => dot.alpha);
    this.source(name).data = {
      x: dots.map((dot) => x.toPlot(dot.x)),
      y: dots.map((dot) => y.toPlot(dot.y)),
      size: dots.map((dot) => dot.size),
      color: dots.map((dot) => dot.color),
      edge: dots.map((dot) => dot.edge),
      fill_alpha: alpha,
      line_alpha: alpha,
      line_width: dots.map((dot) => dot.width),
    };
  }

  /** Return a shape as Bokeh takes it, with just the vertices that can be seen at this zoom. */
  #outline(polygons) {
    const { scale } = this.camera;
    const detail = 2 ** Math.ceil(Math.log2(Math.max(scale.x, scale.y)));
    if (this.#outlines.get(polygons)?.detail !== detail) {
      const kept = polygons.map((rings) =>
        rings.map((ring) => ({ ring, offsets: essentialVertices(ring, TOLERANCE / detail) })),
      );
      const [xs, ys] = this.data.axes.map((axis, along) =>
        kept.map((rings) =>
          rings.map(({ ring, offsets }) => offsets.map((i) => axis.toPlot(ring[i + along]))),
        ),
      );
      this.#outlines.set(polygons, { detail, xs, ys });
    }
    return this.#outlines.get(polygons);
  }
}
