// The panel's description of the selected cluster.

const FIRST_POINTS = 100; // rows that are listed at first, so that a click stays quick
const MORE_POINTS = 1000; // rows that each "Show more" adds

class Details {
  constructor(data, actions) {
    this.data = data;
    this.actions = actions;
    this.node = byId("details");
  }

  /** Describe a cluster, or show the filters for null. `stack` has all clusters under the click. */
  show(cluster, stack, shown) {
    const { node, actions } = this;
    node.hidden = cluster === null;
    byId("filters").hidden = cluster !== null;
    node.replaceChildren();
    if (cluster === null) return;

    const kin = [...shown.keys()].filter((other) => other.category === cluster.category).length - 1;
    const sections = [
      element(
        "section",
        {},
        element(
          "div.actions",
          {},
          linkButton("← Filters", () => actions.select(null)),
          linkButton("Zoom to cluster", () => actions.zoomToShape(cluster)),
        ),
        element("h2", {}, swatch(cluster.category), element("span", {}, cluster.title)),
        cluster.subtitle && element("p.subtitle", {}, cluster.subtitle),
        this.#figures(cluster),
        kin > 0 &&
          cluster.category.name &&
          element("p.hint", {}, `Lit up: ${plural(kin, "other cluster")} of this category.`),
      ),
      cluster.category.name && this.#categories(cluster),
      stack.length > 1 && this.#stack(cluster, stack),
      this.#points(cluster),
    ];
    node.append(...sections.filter(Boolean));
    node.scrollTop = byId("panel").scrollTop = 0;
  }

  #figures(cluster) {
    const { data } = this;
    const scaled = data.axes.some((axis) => axis.isScaled);
    const units = data.axes.some((axis) => axis.transform) ? "on the scales" : "in logs";
    const hasArea = cluster.areaIsDrawn || cluster.parts.some((part) => !part.dots.length && !isNotch(part));
    const area = cluster.areaIsDrawn ? "Area" : "Fence area";
    const figures = [
      ["Points", formatCount(cluster.count)],
      cluster.observations > cluster.count && ["Observations", formatCount(cluster.observations)],
      hasArea && [scaled ? `${area} ${units}` : area, formatArea(cluster.area, data.geographic)],
      cluster.outliers.length > 0 && ["Outliers", formatCount(cluster.outliers.length)],
      data.rated && [`Mean ${data.titles.relevance}`, formatNumber(cluster.relevance)],
    ];
    const tile = ([term, value]) =>
      element("div", {}, element("dt", { title: term }, term), element("dd", {}, value));
    return element("dl", { id: "figures" }, ...figures.filter(Boolean).map(tile));
  }

  /** List every category that the cluster's points have, its own first. */
  #categories(cluster) {
    const all = cluster.entries.flatMap(({ point }) => point.entries);
    const isOwn = (category) => category === cluster.category;
    const rows = [...groupBy(all, (entry) => entry.cluster.category)]
      .sort(([a, ofA], [b, ofB]) => isOwn(b) - isOwn(a) || ofB.length - ofA.length)
      .map(([category, entries]) =>
        element(
          "li.share",
          { style: { "--color": category.color, "--share": entries.length / cluster.count } },
          element("span.text", {}, category.name),
          figure(formatCount(entries.length)),
          this.data.rated && element("span.figure.wide", {}, formatNumber(meanRelevance(entries))),
        ),
      );
    return element(
      "section",
      { id: "cluster-categories" },
      heading("Categories", element("span.column", {}, "points"), this.#relevanceColumn()),
      element("ul.rows", {}, ...rows),
    );
  }

  #relevanceColumn() {
    const title = this.data.titles.relevance;
    return this.data.rated && element("span.column.wide", { title }, title);
  }

  #stack(cluster, stack) {
    const row = (other) => clusterRow(other, () => this.actions.select(other, stack));
    const others = stack.filter((other) => other !== cluster).map(row);
    return element(
      "section",
      { id: "cluster-stack" },
      heading("Also here", element("span.column", {}, "points")),
      element("ul.rows", {}, ...others),
    );
  }

  #points(cluster) {
    const { data, actions } = this;
    const entries = cluster.entries.toSorted(
      (a, b) => b.outlier - a.outlier || b.score - a.score || byRelevance(a, b),
    );
    const row = (entry) =>
      pointRow(
        entry,
        actions,
        () => actions.zoomToEntry(entry),
        titled(pointTitle(data, entry.point)),
        entry.outlier && element("small.outlier", { title: formatScore(entry.score) }, "outlier"),
        !data.named && !data.rated && figure(formatPosition(data, entry)),
        data.rated && figure(formatNumber(entry.relevance)),
      );
    const list = element("ul.rows");
    const extend = () => {
      const count = list.childElementCount;
      list.append(...entries.slice(count, count + (count ? MORE_POINTS : FIRST_POINTS)).map(row));
      const left = entries.length - list.childElementCount;
      Object.assign(more, { hidden: !left, textContent: `Show more (${formatCount(left)} left)` });
    };
    const more = linkButton("", extend);
    extend();
    const head = heading("Points", this.#relevanceColumn());
    return element("section", { id: "cluster-points" }, head, list, more);
  }
}
