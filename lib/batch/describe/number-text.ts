const formats = new Map<number, Intl.NumberFormat>();

/** To so many significant digits, but with a whole part that is never rounded: `12.7764`, `24,422`. */
export function numberText(value: number | null, digits = 6): string {
  if (value === null || !Number.isFinite(value)) return '-';
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-5)) return value.toExponential(2);
  const decimals = size === 0 ? 0 : Math.max(0, digits - 1 - Math.floor(Math.log10(size)));
  const format = formats.get(decimals) ?? new Intl.NumberFormat('en', { maximumFractionDigits: decimals });
  formats.set(decimals, format);
  return format.format(value + 0);
}

/** One number of decimals for all of a grid's values, so that they can be compared at a glance. */
export function evenFormat(values: readonly number[]): (value: number) => string {
  const sizes = values.map(Math.abs).sort((a, b) => a - b);
  const large = sizes[Math.floor(0.9 * sizes.length)] || 1;
  const decimals = values.every(Number.isInteger) ? 0 : Math.min(12, Math.max(0, 2 - Math.floor(Math.log10(large))));
  const format = new Intl.NumberFormat('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  return (value) => (Math.abs(value) >= 1e15 ? numberText(value) : format.format(value));
}

export function shareText(share: number): string {
  return `${share > 0 && share < 0.00095 ? (100 * share).toPrecision(1) : (100 * share).toFixed(1)}%`;
}

/** A value of the table, on one line and of bounded length. Whole numbers may be ids or years, so they stay bare. */
export function valueText(value: string | number | null, maxLength = 40): string {
  if (value === null) return '(missing)';
  if (typeof value === 'number') return Number.isInteger(value) ? String(value) : numberText(value, 8);
  const line = value.replace(/\s+/g, ' ');
  return line.length > maxLength ? `${line.slice(0, maxLength - 1)}…` : line;
}
