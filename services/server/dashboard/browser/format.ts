const NO_BREAK_SPACE = '\u00a0';
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact' });
const SIGNIFICANT = new Intl.NumberFormat('en', { minimumSignificantDigits: 4, maximumSignificantDigits: 4 });

export const count = (value: number): string => WHOLE.format(value);

export const compact = (value: number): string => COMPACT.format(value);

export const percent = (share: number, digits = 0): string => `${(share * 100).toFixed(digits)}%`;

/** Null is how JSON carries a figure that could not be computed. */
export function figure(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return '–';
  return (Math.abs(value) >= 1000 ? WHOLE : SIGNIFICANT).format(value);
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  const words = whole < 60 ? [whole, 's'] : [Math.floor(whole / 60), 'min', whole % 60, 's'];
  return words.join(NO_BREAK_SPACE);
}

export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

/** A tick on a time axis, as short as its place in the calendar allows. */
export function timeTick(date: Date): string {
  const [, day, month, year, clock] = date.toUTCString().split(' ');
  if (clock !== '00:00:00') return clock.replace(/:00$/, '');
  if (day !== '01') return `${Number(day)} ${month}`;
  return month === 'Jan' ? year : month;
}
