import { element, table } from '../dom.ts';
import { duration, percent, sentenceCase } from '../format.ts';
import { getJson } from '../get-json.ts';
import type { View } from '../view.ts';

interface Answer {
  readonly prediction: number;
  readonly low: number;
  readonly high: number;
  readonly remaining?: number;
  readonly version: number;
  readonly geodesicMetres: number | null;
  readonly routeSeconds: number | null;
  readonly openDestination: boolean;
  readonly contributions: Readonly<Record<string, number>>;
  /** Of a refusal. */
  readonly message?: string;
}

const NAMES = new Map([
  ['typical', 'A typical trip'],
  ['conditions', "Today's conditions"],
  ['elapsed', 'Time under way'],
]);

export const muted = (text: string): HTMLElement => element('span', 'muted', text);

export async function answerLines(query: URLSearchParams, view: View): Promise<HTMLElement[]> {
  const answer = await getJson<Answer>(`predict?${query}&explain=true`).then(
    ({ body }) => body,
    () => null,
  );
  if (answer === null) return [muted('The server does not answer.')];
  if (answer.message !== undefined) return [muted(answer.message)];
  const { prediction, low, high, remaining, version, routeSeconds } = answer;
  const route = routeSeconds === null ? '' : `, route estimate ${duration(routeSeconds)}`;
  return [
    element('span', 'value', duration(prediction)),
    ...(remaining === undefined ? [] : [element('strong', '', `${duration(remaining)} to go`)]),
    element('span', '', `${percent(view.settings.coverage)} interval: ${duration(low)} to ${duration(high)}`),
    muted(`${distanceText(answer)}${route}, version ${version}`),
    table(['Why', ''], reasonsOf(answer)),
  ];
}

function distanceText({ openDestination, geodesicMetres }: Answer): string {
  if (openDestination) return 'Open destination';
  return geodesicMetres === null ? 'Unknown place' : `${(geodesicMetres / 1000).toFixed(1)} km apart`;
}

/** What comes to less than a second is left out. */
function reasonsOf({ contributions }: Answer): string[][] {
  return Object.entries(contributions)
    .filter(([, seconds]) => Math.abs(seconds) >= 0.5)
    .map(([name, seconds]) => {
      const sign = name === 'typical' ? '' : seconds < 0 ? '−' : '+';
      return [NAMES.get(name) ?? sentenceCase(name), sign + duration(Math.abs(seconds))];
    });
}
