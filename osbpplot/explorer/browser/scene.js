// What there is to see, given the filters, the selection and the view; and what is under a pointer.

const REACH = 6; // pixels by which the pointer may miss a point or a line
const FEW_CLUSTERS = 30; // filtered down to this many, clusters have room for tags at once

// Points are drawn as markers, or as a "crowd" of tiny dots (see crowd.js).
const MOST_MARKS = 4000; // more markers than this make Bokeh slow
const FEW_MARKS = 200; // this many points always get markers
const MARK_AREA = 75; // square pixels for each marker; with less, markers hide the selected shape
const MOST_OUTLIERS = 1000; // up to this many outliers keep their markers in a crowd

/** Return the level of detail that a zoom brings out by itself. */
const levelAt = ({ levels, stages }, zoom) =>
  levels.findLast((level) => zoom >= stages[level]) ?? levels[0];

const boxArea = ({ box }) => (box.right - box.left) * (box.top - box.bottom);

/** Collect the shapes and points in view, and in a border around it that a drag may uncover. */
function buildScene(data, camera, { shown, selected, held }) {
  const { box, view } = camera;
  const level = held ?? levelAt(data, view.zoom);
  // When the button asks for areas at a zoom where none is due, show the smallest ones.
  const merges = (area) =>
    level === "areas" && (view.zoom < area.below || (held && area.below === data.firstMerge));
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
    // An area must not cover a cluster that is filtered out, nor include the selected one.
    const whole = shape.members.every((cluster) => shown.has(cluster) && cluster !== selected);
    if (!shape.children) {
      if (shown.has(shape)) shapes.push(shape);
    } else if (whole && merges(shape)) shapes.push(shape);
    else shape.children.forEach(visit);
  };
  data.roots.forEach(visit);
  // Small shapes lie on top of large ones, where they can be seen and clicked.
  shapes.sort((a, b) => boxArea(b) - boxArea(a));

  // A point in several clusters is drawn once: for the selected cluster if it is in that, or else
  // for one of the same category. Later clusters overwrite earlier ones.
  const claim = (cluster) => (cluster === selected) + (cluster.category === selected?.category);
  const drawn = new Map();
  for (const [cluster, found] of [...shown].sort(([a], [b]) => claim(a) - claim(b))) {
    const some = level === "areas" ? found : [...cluster.outliers, ...found];
    for (const entry of level === "points" || cluster === selected ? cluster.entries : some) {
      if (holds(near, entry.x, entry.y)) drawn.set(entry.point, entry);
    }
  }
  const entries = [...drawn.values()];
  const named = level === "points" ? entries : [...shown.values()].flat();
  const few = shown.size <= FEW_CLUSTERS && shown.size < data.clusters.length;
  const tagged = level === "tags" || level === "points" || (level === "clusters" && few && !held);
  const { marks, crowd } = splitCrowd(entries, selected, camera);
  return { level, held, shapes, entries, marks, crowd, named, selected, tagged };
}

/** Split the entries into those that get a mark each, and the crowd. */
function splitCrowd(entries, selected, { scale }) {
  const buried =
    selected?.count > FEW_MARKS &&
    selected.count * MARK_AREA > boxArea(selected) * scale.x * scale.y;
  if (entries.length <= (buried ? FEW_MARKS : MOST_MARKS)) return { marks: entries, crowd: [] };
  const outliers = entries.filter((entry) => entry.outlier);
  if (outliers.length > MOST_OUTLIERS) return { marks: [], crowd: entries };
  return { marks: outliers, crowd: entries.filter((entry) => !entry.outlier) };
}

/** Say whether a shape is faded, because a cluster of another category is selected. */
const isDimmed = ({ selected }, shape) => selected !== null && shape.category !== selected.category;

const opacityOf = (scene, shape) => (isDimmed(scene, shape) ? 0.2 : 1);

const isNotch = (part) => part.name === "notch";

const hasDots = (shape) => shape.parts.some(({ dots }) => dots.length);

/** Say whether a shape has more than an outline, and so has its centre marked as well. */
const isBoxPlot = (shape) => shape.parts.length > 1 && !hasDots(shape);

const reachOf = ({ scale }) => ({ x: REACH / scale.x, y: REACH / scale.y });

/** Return the names of a shape's dots at a place, such as "medoid", and of a notch around it. */
function marksAt(shape, camera, x, y) {
  const isHere = (part) =>
    passesNear(part.dots, x, y, reachOf(camera)) ||
    (isNotch(part) && part.polygons.some((polygon) => encloses(polygon, x, y)));
  return shape.parts.filter(isHere).map(({ name }) => name);
}

/** Return the shapes at a place, topmost first; failing that, those whose outline is close. */
function shapesAt(scene, camera, x, y) {
  const reach = reachOf(camera);
  const spot = { left: x - reach.x, right: x + reach.x, bottom: y - reach.y, top: y + reach.y };
  const close = scene.shapes.filter((shape) => overlaps(shape.box, spot)).reverse();
  const around = ({ parts }) =>
    parts.some(({ polygons }) => polygons.some((polygon) => encloses(polygon, x, y)));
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
