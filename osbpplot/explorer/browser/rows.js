// The rows of clusters and of points that the search and the details list.

const listRow = (handlers, ...cells) => element("li", {}, element("button", handlers, ...cells));

const figure = (text) => element("span.figure", {}, text);

const titled = (title, subtitle) =>
  element("span.text", {}, title, ...(subtitle ? [" ", element("small", {}, subtitle)] : []));

function clusterRow(cluster, onclick) {
  const { category, title, subtitle, count } = cluster;
  const cells = [swatch(category), titled(title, subtitle), figure(formatCount(count))];
  return listRow({ onclick }, ...cells);
}

/** Make a row that rings its point on the map while the pointer or the focus is on it. */
function pointRow(entry, actions, onclick, ...cells) {
  const [ring, clear] = [entry, null].map((ringed) => () => actions.ring(ringed));
  const handlers = { onpointerenter: ring, onfocus: ring, onpointerleave: clear, onblur: clear };
  return listRow({ onclick, ...handlers }, ...cells);
}
