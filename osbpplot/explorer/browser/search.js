// The search box: it finds categories, the tags of clusters and the names of points.

const MOST_MATCHES = 50; // the length of the list; the map shows all matches

// Plain spellings of the characters that Unicode does not split into a letter and an accent.
const PLAIN = {
  ...{ æ: "ae", ð: "d", đ: "d", ħ: "h", ı: "i", ł: "l", ŋ: "n", ø: "o", œ: "oe" },
  ...{ ß: "ss", þ: "th", ŧ: "t", ə: "e", ς: "σ", "‘": "'", "’": "'", "–": "-", "—": "-" },
};

/** Searches ignore case, accents and the kind of space. */
const folded = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/\s+/g, " ")
    .replace(/[^ -~]/g, (character) => PLAIN[character] ?? character);

class Search {
  #folded = new Map();

  constructor(data, actions) {
    this.data = data;
    this.actions = actions;
    const hasOwnTag = ({ tag, subtitle, category }) => subtitle || tag !== category.name;
    const subjects = [
      data.categories.some(({ name }) => name) && "categories",
      data.clusters.some(hasOwnTag) && "tags",
      data.named && "names",
    ].filter(Boolean);
    const prompt = `Search ${new Intl.ListFormat(LOCALE).format(subjects)}`;
    const properties = { id: "search", type: "search", placeholder: prompt, ariaLabel: prompt };
    this.box = element("input", { ...properties, oninput: actions.filter });
    this.list = element("ul.rows", { id: "matches" });
    this.node = element("div", { id: "searching", hidden: !subjects.length }, this.box, this.list);
  }

  /** Say whether a text holds what is typed. An empty search matches every text. */
  matches(text) {
    if (!this.#folded.has(text)) this.#folded.set(text, folded(text));
    return this.#folded.get(text).includes(this.query);
  }

  /** Return the clusters that match, each with those of its entries whose name does. */
  find(clusters) {
    this.query = folded(this.box.value).trim();
    const byName = this.query && this.data.named;
    const found = new Map();
    for (const cluster of clusters) {
      const entries = byName ? cluster.entries.filter(({ point }) => this.matches(point.name)) : [];
      if (entries.length || this.#matchesTitles(cluster)) found.set(cluster, entries);
    }
    return found;
  }

  /** List what `find` found, except the clusters that the list of categories accounts for. */
  show(found) {
    const { actions } = this;
    const clusters = [...found.keys()].filter(
      (cluster) => this.#matchesTitles(cluster) && !this.matches(cluster.category.name),
    );
    const entries = new Map([...found.values()].flat().map((entry) => [entry.point, entry]));
    const all = [...clusters, ...[...entries.values()].sort(byRelevance)];
    const rows = all.slice(0, MOST_MATCHES).map((match) => {
      const { cluster = match, point } = match;
      const open = () => {
        actions.select(cluster);
        if (point) actions.zoomToEntry(match);
        else actions.zoomToShape(cluster);
      };
      if (!point) return clusterRow(cluster, open);
      const cells = [swatch(cluster.category), titled(point.name, cluster.tag)];
      return pointRow(match, actions, open, ...cells);
    });
    const left = all.length - rows.length;
    if (left) rows.push(element("li.hint", {}, `and ${formatCount(left)} more`));
    this.list.replaceChildren(...rows);
  }

  #matchesTitles({ tag, subtitle }) {
    return this.matches(tag) || this.matches(subtitle);
  }
}
