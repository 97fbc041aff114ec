// A filter on a number: a histogram of the clusters, two handles, and boxes for exact limits.

const BARS = 28; // of the histogram

class RangeFilter {
  /** `values` has one number for each cluster, and they are not all equal. */
  constructor({ id, title, values, whole, onChange }) {
    const [least, most] = rangeOf(values);
    const step = Math.max(roundedDown((most - least) / 100), whole ? 1 : 0);
    const first = Math.floor(tidy(least / step));
    const steps = Math.ceil(tidy(most / step)) - first;
    const valueAt = (stop) => tidy((first + stop) * step);
    const rounded = [Math.min(least, valueAt(0)), Math.max(most, valueAt(steps))];
    this.ends = whole ? [least, most] : rounded;
    this.steps = steps;

    const counts = new Array(Math.min(BARS, whole ? steps + 1 : BARS)).fill(0);
    for (const value of values.filter(Number.isFinite)) {
      counts[Math.min(counts.length - 1, Math.floor(this.#share(value) * counts.length))]++;
    }
    const tallest = Math.max(...counts);
    this.bars = counts.map((count) =>
      element("i", { style: { height: count ? `${8 + (92 * count) / tallest}%` : "0" } }),
    );

    const set = (side, value) => {
      // A limit that is moved past the other takes it along.
      this.limits[side] = value;
      if (this.limits[0] > this.limits[1]) this.limits[1 - side] = value;
      this.#show();
      onChange();
    };
    const labels = [`Least ${title}`, `Greatest ${title}`];
    this.handles = labels.map((ariaLabel, side) => {
      const oninput = ({ target: { valueAsNumber: stop } }) =>
        set(side, stop === 0 ? this.ends[0] : stop === steps ? this.ends[1] : valueAt(stop));
      return element("input", { type: "range", min: 0, max: steps, ariaLabel, oninput });
    });
    this.boxes = labels.map((ariaLabel, side) => {
      const onchange = ({ target: { valueAsNumber: typed } }) =>
        set(side, Number.isNaN(typed) ? this.ends[side] : typed);
      return element("input", { type: "number", step: "any", ariaLabel, onchange });
    });
    this.track = element("div.track", {}, ...this.handles);
    this.node = element(
      "section.range",
      { id },
      heading(title, this.boxes[0], "–", this.boxes[1]),
      element("div.bars", {}, ...this.bars),
      this.track,
    );
    this.reset();
  }

  reset() {
    this.limits = [...this.ends];
    this.#show();
  }

  /** A cluster without a value passes until the filter is narrowed. */
  passes(value) {
    const [low, high] = this.limits;
    return (low <= this.ends[0] && high >= this.ends[1]) || (value >= low && value <= high);
  }

  #share(value) {
    const [low, high] = this.ends;
    return Math.max(0, Math.min(1, (value - low) / (high - low)));
  }

  #show() {
    const [low, high] = this.limits.map((limit) => this.#share(limit));
    this.limits.forEach((limit, side) => {
      this.boxes[side].value = limit;
      this.boxes[side].style.width = `${Math.max(3, String(limit).length) + 2}ch`;
      this.handles[side].value = Math.round([low, high][side] * this.steps);
      this.handles[side].ariaValueText = String(limit);
    });
    // Where both handles are at the right end, only the lower can move, so it must be on top.
    this.handles[0].style.zIndex = low > 0.5 ? 1 : "";
    this.track.style.setProperty("--low", low);
    this.track.style.setProperty("--high", high);
    const count = this.bars.length;
    this.bars.forEach((bar, i) => {
      bar.classList.toggle("out", (i + 1) / count < low || i / count > high);
    });
  }
}
