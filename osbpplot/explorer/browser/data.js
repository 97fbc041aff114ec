// Unpacking what `_payload.py` packed.
//
// A cluster has entries, one for each of its points. A point with several categories is an entry
// of several clusters. An area is a set of clusters of one category, merged into one shape.
// Both are shapes, which are drawn in parts, from back to front.

function unpack(text, ArrayType) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

/** Return [x0, y0, x1, y1, ...] from a first vertex and the offsets from it. */
function unpackRing([x, y, offsets]) {
  return new Float64Array(unpack(offsets, Float32Array)).map((step, i) => step + (i % 2 ? y : x));
}

/** Sort a part's pieces by their dimension, which is the first item of each. */
function unpackPart([name, pieces]) {
  const [dots, lines, polygons] = [0, 1, 2].map((wanted) =>
    pieces.filter((piece) => piece[0] === wanted).map(([, ...rings]) => rings.map(unpackRing)),
  );
  return { name, polygons, lines: lines.flat(), dots: dots.flat() };
}

/** Return a shape's parts, all their rings, and the box around them. */
function unpackShape(packedParts) {
  const parts = packedParts.filter(([, pieces]) => pieces.length).map(unpackPart);
  const rings = parts.flatMap(({ polygons, lines, dots }) => polygons.flat().concat(lines, dots));
  return { parts, rings, box: boundsOf(rings) };
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function meanRelevance(entries) {
  const known = entries.filter((entry) => !Number.isNaN(entry.relevance));
  const total = (valueOf) => known.reduce((sum, entry) => sum + entry.weight * valueOf(entry), 0);
  return tidy(total((entry) => entry.relevance) / total(() => 1));
}

/** Order things by falling relevance, with those that have none last. */
const byRelevance = ({ relevance: a }, { relevance: b }) =>
  Number.isNaN(a) - Number.isNaN(b) || b - a || 0;

/** Return the least and the greatest of the values that are known. */
function rangeOf(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

function unpackData(content) {
  const { categories, titles, entries: packed } = content;
  const numbers = unpack(packed.point, Uint32Array);
  const positions = unpack(packed.position, Float64Array);
  const outliers = unpack(packed.outlier, Uint8Array);
  const scores = unpack(packed.score, Float64Array).values();
  const relevances = packed.relevance === null ? null : unpack(packed.relevance, Float64Array);
  const weights = packed.weight === null ? null : unpack(packed.weight, Uint32Array);
  const points = content.names.map((name) => ({ name, entries: [] }));

  const unitTitle = capitalized(titles.units ?? "cluster");
  let next = 0;
  const clusters = content.clusters.map((given) => {
    const category = categories[given.category];
    const cluster = { ...given, ...unpackShape(given.parts), category, entries: [], outliers: [] };
    for (const end = next + given.count; next < end; next++) {
      const entry = {
        cluster,
        point: points[numbers[next]],
        x: positions[2 * next],
        y: positions[2 * next + 1],
        relevance: relevances ? relevances[next] : NaN,
        weight: weights ? weights[next] : 1, // the observations that the entry stands for
        outlier: outliers[next] === 1,
        score: outliers[next] ? scores.next().value : 0, // only outliers have theirs packed
      };
      cluster.entries.push(entry);
      entry.point.entries.push(entry);
      if (entry.outlier) cluster.outliers.push(entry);
    }
    // A bare number is a poor title, so "17" becomes "Cluster 17".
    const bareNumber = /^-?[\d.]+$/.test(given.unit);
    const unit = bareNumber ? `${unitTitle} ${given.unit}` : given.unit;
    const names = bareNumber ? [category.name, unit] : [unit, category.name];
    const [tag = "", ...others] = new Set([given.tag, ...names].filter(Boolean));
    return Object.assign(cluster, {
      tag,
      title: tag || "All points",
      subtitle: others.join(" · "),
      relevance: meanRelevance(cluster.entries),
      members: [cluster],
    });
  });

  // Areas form a tree over the clusters. Each comes after the shapes that it merges.
  const shapes = [...clusters];
  for (const given of content.areas) {
    const children = given.children.map((number) => shapes[number]);
    const members = children.flatMap((child) => child.members);
    const { category } = members[0];
    const area = { children, members, category, ...unpackShape([["", given.pieces]]) };
    for (const child of children) child.parent = area;
    shapes.push(Object.assign(area, { below: given.below }));
  }

  const absent = { areas: !content.areas.length, tags: !content.tagged };
  return {
    titles: { ...titles, relevance: titles.relevance ?? "relevance" },
    categories,
    clusters,
    roots: shapes.filter((shape) => !shape.parent),
    axes: content.axes.map(unpackAxis),
    earthRadius: content.earthRadius,
    geographic: content.earthRadius !== null,
    equalAspect: content.equalAspect,
    stages: content.stages,
    levels: Object.keys(content.stages).filter((level) => !absent[level]),
    firstMerge: rangeOf(content.areas.map((area) => area.below))[1],
    tagged: content.tagged,
    named: content.named,
    rated: relevances !== null,
    relevanceRange: rangeOf(clusters.map((cluster) => cluster.relevance)),
  };
}

/** Count the points of some clusters; one that is in several counts once. */
function countPoints(clusters) {
  const points = new Set();
  for (const cluster of clusters) for (const entry of cluster.entries) points.add(entry.point);
  return points.size;
}

const pointTitle = (data, point) => (data.named ? point.name || "No name" : `Row ${point.name}`);

/** Return the latitude in radians, by the inverse of the Mercator projection. */
const latitudeAt = (data, y) => Math.atan(Math.sinh(data.axes[1].toPlot(y) / data.earthRadius));

function formatPosition(data, { x, y }) {
  if (data.geographic) {
    const turns = data.axes[0].toPlot(x) / data.earthRadius / (2 * Math.PI);
    const write = (degrees, [ahead, back]) =>
      `${Math.abs(degrees).toFixed(4)}° ${degrees < 0 ? back : ahead}`;
    const north = write((latitudeAt(data, y) * 180) / Math.PI, "NS");
    return `${north}, ${write(360 * (turns - Math.round(turns)), "EW")}`;
  }
  const write = (axis, at) => {
    const value = axis.toData(at);
    if (axis.scale === "datetime") {
      const seconds = new Date(Math.round(value)).toISOString().slice(0, 19);
      return seconds.replace("T00:00:00", "").replace("T", " ");
    }
    if (axis.isScaled) return formatNumber(value, 4);
    // Enough digits to tell points apart, however far from zero they are.
    const last = 10 ** Math.floor(Math.log10(axis.unit) - 4);
    const digits = Math.max(1, Math.min(15, Math.ceil(Math.log10(Math.abs(value) / last))));
    return formatNumber(Math.round(value / last) * last + 0, digits);
  };
  return `${write(data.axes[0], x)} · ${write(data.axes[1], y)}`;
}
