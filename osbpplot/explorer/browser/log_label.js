// Bokeh runs this for the label of each `tick` of a log axis.
if (tick < 1e-4 || tick >= 1e7) return tick.toExponential().replace("+", "");
return tick.toLocaleString("en-US", { maximumSignificantDigits: 14 });
