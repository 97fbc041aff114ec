// Filling Bokeh's layers with a scene.

// Opacities and line widths. "open" is for when points are shown, and "kin" for the other clusters
// of the selected one's category.
const LOOKS = {
  plain: { fill: 0.3, line: 0.8, width: 1 },
  open: { fill: 0.15, line: 0.8, width: 1.25 }, // lighter, since points lie on it
  dimmed: { fill: 0.06, line: 0.28, width: 1 },
  kin: { fill: 0.42, line: 1, width: 1.5 },
  openKin: { fill: 0.22, line: 1, width: 1.5 },
  selected: { fill: 0.3, line: 1, width: 3 },
  openSelected: { fill: 0.1, line: 1, width: 3 },
};
const NOTCH_FILL = 0.6; // with a dark edge, so that it is not taken for one more ring
const SPECK = 5; // pixels; a smaller shape is marked by a dot
const MARKERS = ["circle", "square", "diamond", "triangle", "inverted_triangle", "hex"];
const TOLERANCE = 0.15; // pixels that an outline may be off

// Where more bounding boxes than this overlap, fills are made fainter to keep colours distinct.
const CLEAR_DEPTH = 4;

function lookOf(shape, scene) {
  const open = scene.level === "points";
  if (scene.selected === null) return open ? LOOKS.open : LOOKS.plain;
  if (shape === scene.selected) return scene.crowd.length ? LOOKS.openSelected : LOOKS.selected;
  return isDimmed(scene, shape) ? LOOKS.dimmed : open ? LOOKS.openKin : LOOKS.kin;
}

class Layers {
  #outlines = new WeakMap();
  #thinning = 1;

  constructor(bokehDocument, data, camera) {
    this.data = data;
    this.camera = camera;
    this.model = (name) => bokehDocument.get_model_by_name(name);
  }

  /** Fade the fills by the median number of clusters that cover a cluster's centre. */
  thinFills(clusters) {
    // About 200 centres are enough for an estimate, and keep filtering quick.
    const stride = Math.ceil(clusters.length / 200);
    const depths = clusters
      .filter((_, i) => i % stride === 0)
      .map(({ center: [x, y] }) => clusters.reduce((sum, { box }) => sum + holds(box, x, y), 0))
      .sort((a, b) => a - b);
    this.#thinning = Math.max(0.1, Math.min(1, CLEAR_DEPTH / (depths[depths.length >> 1] ?? 1)));
  }

  draw(scene) {
    const theme = getComputedStyle(document.body);
    const [paper, ink] = ["--paper", "--ink"].map((name) => theme.getPropertyValue(name).trim());
    const rank = (shape) => (shape === scene.selected) - isDimmed(scene, shape);
    const shapes = scene.shapes.toSorted((a, b) => rank(a) - rank(b));
    this.#drawParts(shapes, scene, ink);
    this.#placeTicks();

    const size = scene.level === "points" ? 7 : 5;
    const points = scene.marks.map(({ x, y, cluster, outlier }) => {
      const { color } = cluster.category;
      const alpha = opacityOf(scene, cluster);
      return outlier
        ? { x, y, size, color: paper, edge: color, alpha, width: 1.25 }
        : { x, y, size, color, edge: paper, alpha, width: 0.75 };
    });
    this.#drawDots("points", points);

    const marks = shapes.flatMap((shape) => {
      const { box, category, parts } = shape;
      const across = this.camera.sizeOf(box);
      const alpha = opacityOf(scene, shape);
      const mark = ([x, y], size, marker) => {
        return { x, y, size, marker, color: category.color, edge: paper, alpha, width: size / 6 };
      };
      if (hasDots(shape)) {
        const dotted = parts.filter(({ dots }) => dots.length);
        return dotted.flatMap(({ dots }, i) =>
          dots.map((at) => mark(at, 11, MARKERS[i % MARKERS.length])),
        );
      }
      if (!isBoxPlot(shape) && across >= SPECK) return [];
      return mark(shape.center ?? middleOf(box), Math.max(SPECK + 1, Math.min(11, across / 8)));
    });
    this.#drawDots("centers", marks);
  }

  /** Each shape's backmost polygons go in one layer, so that none covers another shape's box. */
  #drawParts(shapes, scene, ink) {
    const layers = { outer: [], inner: [], notch: [], lines: [] };
    for (const shape of shapes) {
      const look = { ...lookOf(shape, scene), color: shape.category.color };
      if (shape !== scene.selected) look.fill *= this.#thinning;
      const filled = shape.parts.filter((part) => part.polygons.length && !isNotch(part));
      filled.forEach(({ polygons }, i) => {
        // A fence is paler than the box inside it.
        const fill = look.fill * (i < filled.length - 1 ? 0.45 : 1);
        layers[i ? "inner" : "outer"].push({ ...look, fill, ...this.#outline(polygons) });
      });
      for (const { polygons } of shape.parts.filter(isNotch)) {
        const fill = NOTCH_FILL * opacityOf(scene, shape);
        layers.notch.push({ ...look, fill, edge: ink, width: 1, ...this.#outline(polygons) });
      }
      for (const line of shape.parts.flatMap(({ lines }) => lines)) {
        layers.lines.push({ ...look, width: Math.max(1.5, look.width), ...this.#outline(line) });
      }
    }
    for (const [name, rows] of Object.entries(layers)) {
      this.model(name).data = {
        xs: rows.map((row) => row.xs),
        ys: rows.map((row) => row.ys),
        color: rows.map((row) => row.color),
        edge: rows.map((row) => row.edge ?? row.color),
        fill_alpha: rows.map((row) => row.fill),
        line_alpha: rows.map((row) => row.line),
        line_width: rows.map((row) => row.width),
      };
    }
  }

  #placeTicks() {
    const { left, right, bottom, top } = this.camera.box;
    this.data.axes.forEach((axis, i) => {
      if (!axis.isScaled) return;
      const ends = i ? [bottom, top] : [left, right];
      const labels = tickLabels(axis, ...ends.map(axis.toPlot));
      this.model(`axis${i}`).major_label_overrides = labels;
      this.model(`ticks${i}`).ticks = [...labels.keys()];
    });
  }

  #drawDots(name, dots) {
    const [x, y] = this.data.axes;
    const alpha = dots.map((dot) => dot.alpha);
    this.model(name).data = {
      x: dots.map((dot) => x.toPlot(dot.x)),
      y: dots.map((dot) => y.toPlot(dot.y)),
      size: dots.map((dot) => dot.size),
      marker: dots.map((dot) => dot.marker ?? "circle"),
      color: dots.map((dot) => dot.color),
      edge: dots.map((dot) => dot.edge),
      fill_alpha: alpha,
      line_alpha: alpha,
      line_width: dots.map((dot) => dot.width),
    };
  }

  /** Return a line or polygons as Bokeh takes them, simplified as far as this zoom allows. */
  #outline(geometry) {
    const { scale } = this.camera;
    const detail = 2 ** Math.ceil(Math.log2(Math.max(scale.x, scale.y)));
    const convert = (nested) => {
      if (Array.isArray(nested)) {
        const members = nested.map(convert);
        return { xs: members.map(({ xs }) => xs), ys: members.map(({ ys }) => ys) };
      }
      const kept = essentialVertices(nested, TOLERANCE / detail);
      const [xs, ys] = this.data.axes.map((axis, along) =>
        kept.map((i) => axis.toPlot(nested[i + along])),
      );
      return { xs, ys };
    };
    if (this.#outlines.get(geometry)?.detail !== detail) {
      this.#outlines.set(geometry, { detail, ...convert(geometry) });
    }
    return this.#outlines.get(geometry);
  }
}
