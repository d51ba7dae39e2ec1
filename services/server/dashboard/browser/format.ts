const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const SIGNIFICANT = new Intl.NumberFormat('en', { minimumSignificantDigits: 4, maximumSignificantDigits: 4 });

export const count = (value: number): string => WHOLE.format(value);

export const percent = (share: number, digits = 0): string => `${(share * 100).toFixed(digits)}%`;

/** Null is how JSON carries a figure that could not be computed. */
export function figure(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return '–';
  return (Math.abs(value) >= 1000 ? WHOLE : SIGNIFICANT).format(value);
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}
