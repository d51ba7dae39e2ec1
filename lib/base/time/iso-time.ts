import { HOUR_MS } from './time-units.ts';

const padded = (count: number, digits: number): string[] =>
  Array.from({ length: count }, (_, value) => String(value).padStart(digits, '0'));
const [SIXTY, THOUSAND] = [padded(60, 2), padded(1000, 3)];

let last = { hour: Number.NaN, text: '' };

/**
 * What `toISOString` gives, made quickly for a time in the same hour as the last. That saves `backtest --model sgd
 * --predictions` a tenth of its time.
 */
export function isoTime(time: number): string {
  const whole = Math.trunc(time);
  const hour = Math.floor(whole / HOUR_MS);
  if (hour !== last.hour) last = { hour, text: new Date(whole).toISOString().slice(0, -'00:00.000Z'.length) };
  const ms = (whole - hour * HOUR_MS) | 0;
  const seconds = (ms / 1000) | 0;
  return `${last.text}${SIXTY[(seconds / 60) | 0]}:${SIXTY[seconds % 60]}.${THOUSAND[ms % 1000]}Z`;
}
