// Numbers as they are typed and shown.

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Text that is no plain number stays text, so that it is refused rather than guessed at. */
export function readNumber(typed) {
  const text = String(typed ?? "").trim();
  if (!text) return undefined;
  return PLAIN.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** A bare comma does not separate: `1,200` and `1,5` may each be meant as one number. */
export const readList = (typed) =>
  String(typed ?? "")
    .split(/,?[ \t\r\n]+|;|,$/)
    .filter(Boolean)
    .map(readNumber);

/** Without the digits that are only binary rounding. */
export const tidy = (value) => Number(value.toPrecision(15));

export const toMultiple = (value, unit) => tidy(Math.round(value / unit) * unit);

export const sum = (values) => values.reduce((total, value) => total + value, 0);

// Thin spaces group the digits, since a comma is a decimal mark to half the world.
const shown = (value, options) => value.toLocaleString("en", options).replaceAll(",", "\u202f");

export const quantity = (value) => shown(value, { maximumFractionDigits: 6 });

export const rough = (value) =>
  shown(
    value,
    Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 },
  );

/** Never rounds a shortfall up to 100%. */
export function percent(share) {
  const digits = share > 0.999 && share < 1 ? 4 : 1;
  return `${shown(100 * share, { maximumFractionDigits: digits })}%`;
}
