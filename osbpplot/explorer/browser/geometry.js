// A ring is [x0, y0, x1, y1, ...], and a polygon is a list of rings. A line is a ring that need not
// close, and a dot is a ring of one vertex. All are in the page's own coordinates, in which the
// data are one unit across.

function boundsOf(rings) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) {
      box.left = Math.min(box.left, ring[i]);
      box.right = Math.max(box.right, ring[i]);
      box.bottom = Math.min(box.bottom, ring[i + 1]);
      box.top = Math.max(box.top, ring[i + 1]);
    }
  }
  return box;
}

const middleOf = (box) => [(box.left + box.right) / 2, (box.bottom + box.top) / 2];

const overlaps = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.bottom <= b.top && b.bottom <= a.top;

const holds = (box, x, y) => x >= box.left && x <= box.right && y >= box.bottom && y <= box.top;

/** Say whether a point is inside a polygon, by the even-odd rule. */
function encloses(polygon, x, y) {
  let inside = false;
  for (const ring of polygon) {
    for (let i = 2; i < ring.length; i += 2) {
      const [x0, y0, x1, y1] = [ring[i - 2], ring[i - 1], ring[i], ring[i + 1]];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
    }
  }
  return inside;
}

/** Return the squared distance from the origin to a segment. */
function squaredGap(x0, y0, x1, y1) {
  const dx = x1 - x0;
  const dy = y1 - y0;
  const along = Math.min(1, Math.max(0, -(x0 * dx + y0 * dy) / (dx * dx + dy * dy) || 0));
  return (x0 + along * dx) ** 2 + (y0 + along * dy) ** 2;
}

/** Say whether a ring passes through the ellipse with the radii `reach` around a point. */
function passesNear(rings, x, y, reach) {
  return rings.some((ring) => {
    for (let i = 0; i < ring.length; i += 2) {
      const j = Math.max(i - 2, 0);
      const gap = squaredGap(
        (ring[j] - x) / reach.x,
        (ring[j + 1] - y) / reach.y,
        (ring[i] - x) / reach.x,
        (ring[i + 1] - y) / reach.y,
      );
      if (gap <= 1) return true;
    }
    return false;
  });
}

/** Simplify a ring to within `tolerance` (Douglas-Peucker). Return the index of each kept x. */
function essentialVertices(ring, tolerance) {
  const kept = [0];
  const pending = ring.length > 2 ? [ring.length - 2] : [];
  while (pending.length) {
    const start = kept.at(-1);
    const end = pending.at(-1);
    const [x0, y0, x1, y1] = [ring[start], ring[start + 1], ring[end], ring[end + 1]];
    let farthest = -1;
    let widest = tolerance ** 2;
    for (let i = start + 2; i < end; i += 2) {
      const x = ring[i];
      const y = ring[i + 1];
      const gap = squaredGap(x0 - x, y0 - y, x1 - x, y1 - y);
      if (gap > widest) {
        farthest = i;
        widest = gap;
      }
    }
    if (farthest < 0) kept.push(pending.pop());
    else pending.push(farthest);
  }
  return kept;
}
