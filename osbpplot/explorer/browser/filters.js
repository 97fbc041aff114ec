// The panel's filters: categories, relevance and number of points.

/** Searches ignore case and accents. */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

class Filters {
  constructor(data, onChange) {
    this.data = data;
    this.onChange = onChange;
    this.rows = new Map();
    this.ranges = new Map();
    const node = byId("filters");
    if (data.categories.some((category) => category.name)) node.append(this.#categorySection());

    const relevance = data.titles.relevance ? `Mean ${data.titles.relevance}` : "Relevance";
    for (const [key, title] of Object.entries({ relevance, count: "Points" })) {
      const values = data.clusters.map((cluster) => cluster[key]);
      const [least, most] = rangeOf(values);
      if (!(least < most)) continue;
      const id = `filter-${key}`;
      this.ranges.set(key, new RangeFilter({ id, title, values, whole: key === "count", onChange }));
      node.append(this.ranges.get(key).node);
    }
    node.append(element("p.hint", {}, "Click a shape for details. Scroll to zoom."));
  }

  reset() {
    if (this.search) this.search.value = "";
    for (const { box } of this.rows.values()) box.checked = true;
    for (const range of this.ranges.values()) range.reset();
  }

  /** Return the clusters that pass, and bring the list and the summary up to date. */
  apply() {
    const { clusters } = this.data;
    const ranges = [...this.ranges];
    const inRange = clusters.filter((c) => ranges.every(([key, range]) => range.passes(c[key])));
    const counts = new Map();
    for (const { category } of inRange) counts.set(category, (counts.get(category) ?? 0) + 1);

    const query = folded(this.search?.value.trim() ?? "");
    for (const [category, row] of this.rows) {
      row.node.hidden = !row.searchable.includes(query);
      row.count.textContent = formatCount(counts.get(category) ?? 0);
    }
    if (this.search) this.noMatch.hidden = [...this.rows.values()].some((row) => !row.node.hidden);

    const shown = inRange.filter(({ category }) => {
      const row = this.rows.get(category);
      return !row || (row.box.checked && !row.node.hidden);
    });
    const share = shown.length < clusters.length ? `${formatCount(shown.length)} of ` : "";
    const points = plural(countPoints(shown), "point");
    byId("summary").textContent = `${share}${plural(clusters.length, "cluster")} · ${points}`;
    return new Set(shown);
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
      this.rows.set(category, { node, box, count, searchable: folded(name) });
    }
    const prompt = "Search categories";
    this.search = element("input", {
      id: "search",
      type: "search",
      placeholder: prompt,
      ariaLabel: prompt,
      oninput: onChange,
    });
    this.noMatch = element("p.hint", {}, "No category matches.");
    return element(
      "section",
      { id: "categories" },
      heading(
        data.titles.hue ?? "Categories",
        linkButton("All", () => this.#choose(() => true)),
        linkButton("None", () => this.#choose(() => false)),
      ),
      this.search,
      element("ul.rows", {}, ...[...this.rows.values()].map((row) => row.node)),
      this.noMatch,
    );
  }
}
