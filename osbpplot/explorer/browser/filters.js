// The panel's filters: the search, categories, relevance and number of points.

class Filters {
  constructor(data, actions) {
    this.data = data;
    const onChange = (this.onChange = actions.filter);
    this.search = new Search(data, actions);
    this.rows = new Map();
    this.ranges = new Map();
    const node = byId("filters");
    node.append(this.search.node);
    if (data.categories.some((category) => category.name)) node.append(this.#categorySection());

    const relevance = `Mean ${data.titles.relevance}`;
    for (const [key, title] of Object.entries({ relevance, count: "Points" })) {
      const values = data.clusters.map((cluster) => cluster[key]);
      const [least, most] = rangeOf(values);
      if (!(least < most)) continue;
      const id = `filter-${key}`;
      const range = new RangeFilter({ id, title, values, whole: key === "count", onChange });
      this.ranges.set(key, range);
      node.append(range.node);
    }
    const zooming = FRAMED ? "Click, then scroll, to zoom." : "Scroll to zoom.";
    node.append(element("p.hint", {}, `Click a shape for details. ${zooming}`));
  }

  reset() {
    this.search.box.value = "";
    for (const { box } of this.rows.values()) box.checked = true;
    for (const range of this.ranges.values()) range.reset();
  }

  /**
   * Return the clusters that pass, each with the entries that the search found by name, and bring
   * the lists and the summary up to date.
   */
  apply() {
    const { clusters } = this.data;
    const ranges = [...this.ranges];
    const shown = this.search.find(
      clusters.filter((cluster) => ranges.every(([key, range]) => range.passes(cluster[key]))),
    );
    const byCategory = groupBy(shown.keys(), (cluster) => cluster.category);
    for (const [category, row] of this.rows) {
      const own = byCategory.get(category) ?? [];
      row.node.hidden = !own.length && !this.search.matches(category.name);
      row.count.textContent = formatCount(own.length);
      if (!row.box.checked) for (const cluster of own) shown.delete(cluster);
    }
    this.search.show(shown);

    const share = shown.size < clusters.length ? `${formatCount(shown.size)} of ` : "";
    const points = plural(countPoints(shown.keys()), "point");
    byId("summary").textContent = `${share}${plural(clusters.length, "cluster")} · ${points}`;
    return shown;
  }

  #choose(wanted) {
    for (const [category, { box }] of this.rows) box.checked = wanted(category);
    this.onChange();
  }

  #categorySection() {
    const { data, onChange } = this;
    for (const category of data.categories) {
      const { name, color } = category;
      const box = element("input", { type: "checkbox", checked: true, onchange: onChange });
      const count = element("span.figure", { title: "Clusters" });
      const only = linkButton("only", () => this.#choose((other) => other === category));
      only.ariaLabel = `Only ${name}`;
      const label = element("label", { title: name }, box, element("span.text", {}, name));
      const node = element("li", { style: { "--color": color } }, label, only, count);
      this.rows.set(category, { node, box, count });
    }
    return element(
      "section",
      { id: "categories" },
      heading(
        data.titles.hue ?? "Categories",
        linkButton("All", () => this.#choose(() => true)),
        linkButton("None", () => this.#choose(() => false)),
      ),
      element("ul.rows", {}, ...[...this.rows.values()].map((row) => row.node)),
      element("p.hint", {}, "No category matches."),
    );
  }
}
