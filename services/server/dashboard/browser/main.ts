import { sumOf } from '../../monitor/period.ts';
import type { DashboardState } from '../dashboard-state.ts';
import { find, show } from './dom.ts';
import { getJson } from './get-json.ts';
import { drawCoverage } from './panels/coverage.ts';
import { drawErrors } from './panels/errors.ts';
import { drawEvaluations } from './panels/evaluations.ts';
import { drawFlow, drawRejects } from './panels/flow.ts';
import { drawLearning } from './panels/learning.ts';
import { drawMap } from './panels/map.ts';
import { drawMonitoringStation } from './panels/monitoring-station.ts';
import { drawResiduals } from './panels/residuals.ts';
import { drawScatter } from './panels/scatter.ts';
import { drawSegments } from './panels/segments.ts';
import { type Connection, drawStatus, hasResults } from './panels/status.ts';
import { drawTiles } from './panels/tiles.ts';
import { TripForm } from './panels/trip-form.ts';
import { drawVersions } from './panels/versions.ts';
import { type Range, View } from './view.ts';

const POLL_MS = 1000;

const builtIn = document.querySelector('#data')?.textContent;
let state: DashboardState | null = builtIn ? JSON.parse(builtIn) : null;
let connection: Connection = builtIn ? 'report' : 'connected';
const tripForm = builtIn ? null : new TripForm(draw);

function draw(): void {
  const range = find<HTMLInputElement>('#range :checked').value as Range;
  const view = state?.settings && hasResults(state) ? new View(state, state.settings, !builtIn, range) : null;
  drawStatus(state, view, connection);
  show('main', view !== null);
  if (view !== null) drawPanels(view);
}

function drawPanels(view: View): void {
  const { whole, recent, learning } = view.state.periods;
  find('main').className = `${view.things} ${view.live ? 'live' : 'report'}`;
  show('#range', sumOf(whole).n > sumOf(recent).n);
  show('#learning', learning.length > 0);
  for (const panel of [drawTiles, drawSegments, drawVersions, drawRejects, drawEvaluations]) panel(view);
  for (const panel of [drawLearning, drawErrors, drawScatter, drawCoverage, drawResiduals]) panel(view);
  if (view.live) drawFlow(view);
  if (view.trips) {
    tripForm?.update(view);
    drawMap(view, tripForm);
  } else {
    drawMonitoringStation(view);
  }
}

/** The page pulls, and only after it has drawn: a slow browser asks less often and holds nothing up. */
async function poll(): Promise<void> {
  await refresh().catch(reportError);
  setTimeout(poll, POLL_MS);
}

async function refresh(): Promise<void> {
  if (isPaused() || (document.hidden && state !== null)) return;
  const answer = await getJson<DashboardState>('dashboard.json').catch(() => null);
  if (isPaused()) return;
  connection = answer?.ok ? 'connected' : 'disconnected';
  if (answer?.ok) state = answer.body;
  draw();
}

function isPaused(): boolean {
  return connection === 'paused';
}

find('#range').addEventListener('change', draw);
find('#pause').addEventListener('click', () => {
  connection = isPaused() ? 'connected' : 'paused';
  draw();
});
addEventListener('resize', draw);
if (builtIn) draw();
else void poll();
