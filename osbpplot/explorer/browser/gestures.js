// Mouse, wheel and fingers. Bokeh's own tools are not used, because their zoom depends on how often
// events arrive: a pinch zooms more than the fingers move, and a quick scroll can be lost.

const DRAG = 5; // pixels that a pointer may move during a click
const WHEEL_PIXELS = [1, 33, 400]; // for each `deltaMode`: pixels, lines, pages
const WHEEL_ZOOM = 350; // pixels of scrolling that zoom by a factor of e
const FRAMED = window.self !== window.top; // as in a notebook

/** Return the middle of some pointers, and how far the first is from it. */
function gripOf(pointers) {
  const spots = [...pointers.values()];
  const [x, y] = [0, 1].map((i) => spots.reduce((sum, spot) => sum + spot[i], 0) / spots.length);
  return { at: [x, y], span: Math.hypot(spots[0][0] - x, spots[0][1] - y) };
}

/** Call hover(at), click(at), leave() and move(from, to, factor), with pixels of the frame. */
function followGestures({ hover, click, leave, move }) {
  const plot = byId("plot");
  const on = (type, listener) =>
    plot.addEventListener(type, listener, { capture: true, passive: false });
  const spotOf = (event) => {
    const frame = byId("frame").getBoundingClientRect();
    return [event.clientX - frame.left, event.clientY - frame.top];
  };
  const pointers = new Map();
  let clicking = false;

  // In a notebook the wheel scrolls the notebook. It zooms only while the map has the focus.
  let zooming = !FRAMED;
  byId("map").addEventListener("pointerdown", () => (zooming = true), { capture: true });
  window.addEventListener("blur", () => (zooming = !FRAMED));

  on("wheel", (event) => {
    if (!zooming && !event.ctrlKey) return;
    event.preventDefault();
    // A pinch on a touchpad arrives as small turns of the wheel with the control key.
    const pixels = event.deltaY * WHEEL_PIXELS[event.deltaMode] * (event.ctrlKey ? 3 : 1);
    move(spotOf(event), spotOf(event), Math.exp(-pixels / WHEEL_ZOOM));
  });
  on("pointerdown", (event) => {
    // Bokeh's credit for the base map is a link, not a part of the map.
    if (event.button !== 0 || event.composedPath().some((node) => node.tagName === "A")) return;
    if (event.isPrimary) pointers.clear();
    plot.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, spotOf(event));
    clicking = pointers.size === 1;
  });
  on("pointermove", (event) => {
    const spot = spotOf(event);
    if (event.buttons === 0) pointers.delete(event.pointerId);
    if (!pointers.has(event.pointerId)) return hover(spot);
    const before = gripOf(pointers);
    clicking &&= Math.hypot(spot[0] - before.at[0], spot[1] - before.at[1]) <= DRAG;
    if (clicking) return;
    const after = gripOf(pointers.set(event.pointerId, spot));
    move(before.at, after.at, before.span && after.span ? after.span / before.span : 1);
  });
  on("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && clicking) click(spotOf(event));
  });
  on("pointercancel", (event) => pointers.delete(event.pointerId));
  plot.addEventListener("pointerleave", leave);
}
