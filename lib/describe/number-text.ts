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
