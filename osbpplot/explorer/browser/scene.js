// What there is to see, given the filters, the selection and the view; and what is under a pointer.

const STAGES = ["areas", "clusters", "tags", "points"];
const REACH = 6; // pixels
const FEW_CLUSTERS = 30; // filtered down to this many, clusters have room for tags at once

/** Collect the shapes and points in view, and in a border around it that a drag may uncover. */
function buildScene(data, camera, { shown, selected }) {
  const { box, view } = camera;
  const stage = STAGES.findLast((name) => view.zoom >= data.stages[name]) ?? "areas";
  const [dx, dy] = [(box.right - box.left) / 4, (box.top - box.bottom) / 4];
  const near = {
    left: box.left - dx,
    right: box.right + dx,
    bottom: box.bottom - dy,
    top: box.top + dy,
  };

  const shapes = [];
  const visit = (shape) => {
    if (!overlaps(shape.box, near)) return;
    // An area must not cover a cluster that is filtered out, nor swallow the selected one.
    const whole = shape.members.every((cluster) => shown.has(cluster) && cluster !== selected);
    if (!shape.children) {
      if (shown.has(shape)) shapes.push(shape);
    } else if (whole && view.zoom < shape.below) shapes.push(shape);
    else shape.children.forEach(visit);
  };
  data.roots.forEach(visit);
  // Small shapes lie on top of large ones, where they can be seen and clicked.
  const footprint = ({ box: b }) => (b.right - b.left) * (b.top - b.bottom);
  shapes.sort((a, b) => footprint(b) - footprint(a));

  // A point is drawn once, for the cluster that has the best claim to it.
  const claim = (cluster) => (cluster === selected) + (cluster.category === selected?.category);
  const entries = new Map();
  for (const cluster of [...shown].sort((a, b) => claim(a) - claim(b))) {
    const all = stage === "points" || cluster === selected;
    for (const entry of all ? cluster.entries : stage === "areas" ? [] : cluster.outliers) {
      if (holds(near, entry.x, entry.y)) entries.set(entry.point, entry);
    }
  }
  const few = shown.size <= FEW_CLUSTERS && shown.size < data.clusters.length;
  const tagged = view.zoom >= data.stages[few ? "clusters" : "tags"];
  return { stage, shapes, entries: [...entries.values()], selected, tagged };
}

/** Say whether a shape recedes, because a cluster of another category is selected. */
const isDimmed = ({ selected }, shape) => selected !== null && shape.category !== selected.category;

const hasDots = (shape) => shape.parts.some(({ dots }) => dots.length);

/** Say whether a shape has more than an outline, and so has its centre marked as well. */
const isBoxPlot = (shape) => shape.parts.length > 1 && !hasDots(shape);

const reachOf = ({ scale }) => ({ x: REACH / scale.x, y: REACH / scale.y });

/** Return the names of a shape's parts that have a dot at a place, such as "medoid". */
const dotsAt = (shape, camera, x, y) =>
  shape.parts.filter(({ dots }) => passesNear(dots, x, y, reachOf(camera))).map(({ name }) => name);

/** Return the shapes at a place, topmost first; failing that, those whose outline is close. */
function shapesAt(scene, camera, x, y) {
  const reach = reachOf(camera);
  const spot = { left: x - reach.x, right: x + reach.x, bottom: y - reach.y, top: y + reach.y };
  const close = scene.shapes.filter((shape) => overlaps(shape.box, spot)).reverse();
  const around = ({ parts }) => parts.some(({ polygons }) => polygons.some((p) => encloses(p, x, y)));
  const thin = ({ parts, box }) =>
    parts.every(({ polygons }) => !polygons.length) || camera.sizeOf(box) < 2 * REACH;
  const touched = (shape) => passesNear(shape.rings, x, y, reach);
  const found = close.filter((shape) => around(shape) || (thin(shape) && touched(shape)));
  return found.length ? found : close.filter(touched);
}

/** Return the drawn point that is nearest to a place, if any is within reach. */
function entryAt(scene, camera, x, y) {
  const { scale } = camera;
  let [nearest, least] = [null, REACH ** 2];
  for (const entry of scene.entries) {
    const gap = ((entry.x - x) * scale.x) ** 2 + ((entry.y - y) * scale.y) ** 2;
    if (gap <= least) [nearest, least] = [entry, gap];
  }
  return nearest;
}
