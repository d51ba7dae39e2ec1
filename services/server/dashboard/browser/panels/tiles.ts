import { counted } from '../../../../../lib/base/text/counted.ts';
import type { ScoreScope } from '../../../../../schemas/results.ts';
import { BASELINES, type Period, sumOf } from '../../../monitor/period.ts';
import { find, setText, show } from '../dom.ts';
import { count, percent } from '../format.ts';
import { modelKey } from '../series.ts';
import type { View } from '../view.ts';

/** Of 100 outcomes each. */
const LATEST_PERIODS = 30;
const LEAST_RIVAL_SHARE = 0.25;
const KINDS: Readonly<Record<ScoreScope, string>> = {
  headline: 'one-way trips between known places',
  round_trip: 'round trips',
  unknown_place: 'trips with an unknown place',
  open_destination: 'trips with an open destination',
  after_the_fact: 'trips that were told only once they were over',
  cold_start: 'predicted before anything was learned',
};

const oneOf = (trips: string): string => trips.replace('trips', 'trip').replaceAll('were', 'was').replace('they', 'it');

/** While the stream runs the tiles show the model as it is now; afterwards, the whole run. */
export function drawTiles(view: View): void {
  const { state, settings } = view;
  const running = view.live && state.progress !== 1;
  const sum = sumOf(running ? state.periods.recent.slice(-LATEST_PERIODS) : state.periods.whole);
  const scored = sum.n > 0;
  const scope = scored
    ? `${running ? 'last' : 'all'} ${counted(sum.n, view.trips ? 'scored trip' : 'scored reading')}`
    : 'nothing is scored yet';
  setTile('#error-tile', 'Mean absolute error', scored ? view.amount(sum.error / sum.n) : '–', scope);
  drawRival(sum);
  drawKinds(view);
  const aim = `aims for ${percent(settings.coverage)}${scored ? `, ${view.amount(sum.width / sum.n)} wide` : ''}`;
  setTile('#coverage-tile', 'Inside their interval', scored ? percent(sum.covered / sum.n, 1) : '–', aim);
  const version = state.serving ? `${settings.model}, version ${state.serving.version}` : 'no version yet';
  const learned = Math.max(state.outcomes, state.versions.at(-1)?.learned ?? 0);
  setTile('#learned-tile', `${view.trips ? 'Trips' : 'Readings'} learned`, count(learned), version);
}

/** The baseline that comes nearest, with the route's own estimate beside it. */
function drawRival({ n: scored, baselines }: Period): void {
  const ratio = (name: keyof typeof baselines): number => baselines[name].servedError / baselines[name].error;
  const known = BASELINES.filter((name) => baselines[name].error > 0);
  // One that knows only a few trips could come nearest by chance.
  const broad = known.filter((name) => baselines[name].n >= LEAST_RIVAL_SHARE * scored);
  const [rival] = (broad.length > 0 ? broad : known).toSorted((a, b) => ratio(b) - ratio(a));
  find('#rival-tile').dataset.verdict = rival === undefined ? '' : ratio(rival) <= 1 ? 'better' : 'worse';
  if (rival === undefined) {
    setTile('#rival-tile', 'Against best baseline', '–', 'nothing to compare yet');
    return;
  }
  const gain = (name: typeof rival): string =>
    `${percent(Math.abs(1 - ratio(name)), 1)} ${ratio(name) <= 1 ? 'less' : 'more'}`;
  const route = rival !== 'route' && known.includes('route') ? `; ${gain('route')} than the route estimate` : '';
  const about = `than ${rival === 'least_squares' ? '' : 'the '}${modelKey(rival).label.toLowerCase()}${route}`;
  setTile('#rival-tile', 'Against best baseline', `${gain(rival)} error`, about);
}

/** Says which trips the figures cover, and how the others fared. */
function drawKinds(view: View): void {
  const { kinds, mainKind } = view.state;
  if (!view.trips) {
    const cold = kinds.cold_start?.n ?? 0;
    show('#kinds', cold > 0);
    setText('#kinds', `Not scored: ${counted(cold, 'reading')} ${KINDS.cold_start}.`);
    return;
  }
  const others = Object.entries(kinds)
    .filter(([kind]) => kind !== mainKind)
    .map(
      ([kind, { n, error }]) =>
        `${counted(n, oneOf(KINDS[kind as ScoreScope]), KINDS[kind as ScoreScope])} (error ${view.amount(error / n)})`,
    );
  show('#kinds', others.length > 0 || mainKind !== 'headline');
  const apart = others.length > 0 ? ` Scored apart: ${others.join(', ')}.` : '';
  setText('#kinds', `These figures and the charts cover ${KINDS[mainKind]}.${apart}`);
}

function setTile(tile: string, name: string, value: string, about: string): void {
  setText(`${tile} .name`, name);
  setText(`${tile} .value`, value);
  setText(`${tile} .about`, about);
}
