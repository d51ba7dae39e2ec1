import { DAY_MS } from '../../../../lib/base/time/time-units.ts';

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

/** A tick on a time axis. Below it stands its day or year, wherever that is not the one of the tick before. */
export function timeTick(date: Date, at = 0, ticks: readonly Date[] = [date]): string {
  const partsOf = (tick: Date): [string, string] => {
    const [, day, month, year, clock] = tick.toUTCString().split(' ');
    if (ticks.some((each) => each.getTime() % DAY_MS !== 0))
      return [clock.replace(/:00$/, ''), `${Number(day)} ${month}`];
    return [ticks.every((each) => each.getUTCDate() === 1) ? month : `${Number(day)} ${month}`, year];
  };
  const [own, context] = partsOf(date);
  return at > 0 && partsOf(ticks[at - 1])[1] === context ? own : `${own}\n${context}`;
}
