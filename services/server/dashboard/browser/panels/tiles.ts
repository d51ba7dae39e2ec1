import { BASELINES, type Period, sumOf } from '../../../monitor/period.ts';
import { find, setText } from '../dom.ts';
import { count, percent } from '../format.ts';
import { modelKey } from '../series.ts';
import type { View } from '../view.ts';

/** Of 100 outcomes each. */
const LATEST_PERIODS = 30;

/** While the stream runs the tiles show the model as it is now; afterwards, the whole run. */
export function drawTiles(view: View): void {
  const { state, things, settings } = view;
  const running = view.live && state.progress !== 1;
  const sum = sumOf(running ? state.periods.recent.slice(-LATEST_PERIODS) : state.periods.whole);
  const scored = sum.n > 0;
  const scope = scored ? `${running ? 'last' : 'all'} ${count(sum.n)} scored ${things}` : 'nothing is scored yet';
  setTile('#error-tile', 'Mean absolute error', scored ? view.amount(sum.error / sum.n) : '–', scope);
  drawRival(view, sum);
  const aim = `aims for ${percent(settings.coverage)}${scored ? `, ${view.amount(sum.width / sum.n)} wide` : ''}`;
  setTile('#coverage-tile', 'Inside their interval', scored ? percent(sum.covered / sum.n, 1) : '–', aim);
  const version = state.serving ? `${settings.model}, version ${state.serving.version}` : 'no version yet';
  const learned = Math.max(state.outcomes, state.versions.at(-1)?.learned ?? 0);
  setTile('#learned-tile', `${view.trips ? 'Trips' : 'Readings'} learned`, count(learned), version);
}

/** The route's own estimate where there is one, else the best of the other baselines. */
function drawRival(view: View, { baselines }: Period): void {
  const ratio = (name: keyof typeof baselines): number => baselines[name].servedError / baselines[name].error;
  const known = BASELINES.filter((name) => baselines[name].error > 0);
  const rival = known.includes('route') ? 'route' : known.sort((a, b) => ratio(b) - ratio(a))[0];
  find('#rival-tile').dataset.verdict = rival === undefined ? '' : ratio(rival) <= 1 ? 'better' : 'worse';
  if (rival === undefined) {
    setTile('#rival-tile', 'Against a baseline', '–', 'nothing to compare yet');
    return;
  }
  const { n, error, servedError } = baselines[rival];
  setTile(
    '#rival-tile',
    `Against ${view.trips ? 'the ' : ''}${modelKey(rival).label.toLowerCase()}`,
    `${percent(Math.abs(1 - ratio(rival)))} ${ratio(rival) <= 1 ? 'less' : 'more'} error`,
    `${view.amount(servedError / n)} against ${view.amount(error / n)}`,
  );
}

function setTile(tile: string, name: string, value: string, about: string): void {
  setText(`${tile} .name`, name);
  setText(`${tile} .value`, value);
  setText(`${tile} .about`, about);
}
