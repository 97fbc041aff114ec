// The scales of the axes, and their ticks.
//
// An axis has three kinds of coordinate: the data's, the page's, and those of Bokeh's plot. The
// plot has the data's values on a linear or log axis, and transformed values on any other.

const TICKS = 8; // about this many along an axis

const powerOfTen = (value) => 10 ** Math.max(-300, Math.min(300, value));

// For the scales that Bokeh lacks: matplotlib's transform and its inverse, given its parameters.
const TRANSFORMS = {
  asinh: ({ linear_width: width }) => ({
    forward: (value) => width * Math.asinh(value / width),
    inverse: (place) => width * Math.sinh(place / width),
  }),
  logit: () => ({
    forward: (value) => Math.log10(value / (1 - value)),
    inverse: (place) => 1 / (1 + powerOfTen(-place)),
  }),
  symlog: ({ base, linthresh, linscale }) => {
    const slope = linscale / (1 - 1 / base); // of the linear range
    return {
      forward: (value) => {
        const size = Math.abs(value) / linthresh;
        if (size <= 1) return value * slope;
        return Math.sign(value) * linthresh * (slope + Math.log(size) / Math.log(base));
      },
      inverse: (place) => {
        const size = Math.abs(place) / linthresh;
        if (size <= slope) return place / slope;
        return Math.sign(place) * linthresh * base ** (size - slope);
      },
    };
  },
};

/** Return an axis with the maps from the page's coordinates to the plot's and to the data's. */
function unpackAxis({ middle, unit, ...axis }) {
  const [raise, lower] = axis.scale === "log" ? [powerOfTen, Math.log10] : [Number, Number];
  const transform = TRANSFORMS[axis.scale]?.(axis);
  const toPlot = (value) => raise(middle + unit * value);
  return {
    ...axis,
    unit,
    transform,
    isScaled: axis.scale === "log" || transform !== undefined,
    toPlot,
    fromPlot: (value) => (lower(value) - middle) / unit,
    toData: (value) => (transform ? transform.inverse(toPlot(value)) : toPlot(value)),
  };
}

/** Return the label of each tick of a scaled axis, by its place between two of the plot's. */
function tickLabels({ transform }, low, high) {
  const values = transform ? roundTicks(transform, low, high) : logTicks(low, high);
  return new Map(values.map((value) => [transform?.forward(value) ?? value, formatTick(value)]));
}

/** Cut a transformed axis into equal steps, and return the roundest value within each. */
function roundTicks({ forward, inverse }, low, high) {
  const step = (high - low) / TICKS;
  // Steps are counted from 0, so that 0 gets a tick and a drag moves none.
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: TICKS }, (_, i) => {
    const place = (first + i) * step;
    const value = inverse(place);
    const roundings = [
      Math.sign(value) * 10 ** Math.round(Math.log10(Math.abs(value))),
      ...Array.from({ length: 14 }, (_, digits) => Number(value.toPrecision(digits + 1))),
    ];
    return roundings.find((rounded) => Math.abs(forward(rounded) - place) < step / 4);
  });
  return ticks.filter(Number.isFinite).map(tidy);
}

/** Return round values along a log axis: powers of ten, or finer steps within a few decades. */
function logTicks(low, high) {
  const multiples = (step, from, to) => {
    const first = Math.ceil(from / step);
    return Array.from({ length: to / step - first + 1 }, (_, i) => tidy((first + i) * step));
  };
  const [from, to] = [low, high].map(Math.log10);
  if (to - from < 1) return multiples(roundedDown((high - low) / 4), low, high);
  const factors = to - from < 3.5 ? [1, 2, 5] : [1];
  return multiples(Math.ceil((to - from) / TICKS), Math.floor(from), to)
    .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
    .filter((tick) => tick >= low && tick <= high);
}
