// Numbers as people read them.

const LOCALE = "en-US";
const grouped = new Intl.NumberFormat(LOCALE);

const formatCount = (count) => grouped.format(count);

const plural = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

const capitalized = (text) => text.replace(/^./u, (letter) => letter.toUpperCase());

/** Drop the error that sums of decimal fractions leave in the last digits. */
const tidy = (value) => Number(value.toPrecision(14));

/** Write `digits` significant digits, and all those before the decimal point. */
function formatNumber(value, digits = 3) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(digits - 1);
  if (size >= 10 ** digits) return formatCount(Math.round(value));
  return value.toLocaleString(LOCALE, { maximumSignificantDigits: digits });
}

/** A score is written as a factor, since the fence is at 1. */
const formatScore = (score) => (Number.isFinite(score) ? `${formatNumber(score)}×` : "∞");

function formatArea(area, geographic) {
  if (!geographic) return formatNumber(area);
  return area >= 1e5 ? `${formatNumber(area / 1e6)} km²` : `${formatNumber(area)} m²`;
}

/** Return the greatest of 1, 2, 5, 10, 20, ... that does not exceed `value`. */
function roundedDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return tidy(power * ([5, 2].find((factor) => factor * power <= value) ?? 1));
}

function formatTick(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) return value.toExponential().replace("+", "");
  return value.toLocaleString(LOCALE, { maximumSignificantDigits: 14 });
}
