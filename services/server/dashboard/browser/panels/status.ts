import type { DashboardState } from '../../dashboard-state.ts';
import { element, fill, find, setText, show } from '../dom.ts';
import type { View } from '../view.ts';

export type Connection = 'report' | 'connected' | 'paused' | 'disconnected';

/** Seconds without a prediction after which the stream is called idle. */
const IDLE_SECONDS = 10;
const DISCONNECTED = 'The server does not answer. This is the last that it showed; the page keeps trying.';

export function hasResults(state: DashboardState): boolean {
  return state.predictions + state.outcomes > 0 || Object.keys(state.rejects).length > 0;
}

export function drawStatus(state: DashboardState | null, view: View | null, connection: Connection): void {
  const status = statusOf(state, connection);
  setText('#status', status);
  document.body.dataset.status = status.toLowerCase();
  show('#pause', connection !== 'report' && view !== null);
  setText('#pause', connection === 'paused' ? 'Resume' : 'Pause');
  const problems = connection === 'disconnected' ? [DISCONNECTED] : (state?.problems ?? []);
  show('#problems', problems.length > 0);
  fill('#problems', ...problems.map((problem) => element('li', '', problem)));
  if (state === null) return;
  const subject = state.simulated ? 'invented trips, not real ones' : state.label || `pipeline ${state.name}`;
  show('#simulated', state.simulated);
  setText('#subject', subject);
  if (connection !== 'report') document.title = `tripcast: ${state.simulated ? 'a simulated city' : subject}`;
  setText('#clock', view?.now ? `${view.when(view.now)}${view.dated ? ` ${view.settings.timezone}` : ''}` : '');
  show('#progress', state.progress !== null && state.progress < 1);
  find<HTMLProgressElement>('#progress').value = state.progress ?? 0;
  show('#waiting', view === null);
  if (view === null) drawWaiting(state);
}

function statusOf(state: DashboardState | null, connection: Connection): string {
  if (connection === 'report') return 'Backtest';
  if (connection === 'disconnected') return 'Disconnected';
  if (connection === 'paused') return 'Paused';
  if (state?.progress === 1) return 'Finished';
  if (state === null || !hasResults(state)) return 'Waiting';
  if (state.problems.length > 0) return 'Trouble';
  const rates = state.predictionsPerSecond.slice(-IDLE_SECONDS);
  return rates.length === IDLE_SECONDS && rates.every((rate) => rate === 0) ? 'Idle' : 'Live';
}

function drawWaiting({ name, settings, progress, rejects }: DashboardState): void {
  const replay = `"tripcast replay FILE --name ${name}"`;
  const [title, advice] =
    progress === 1
      ? ['Nothing to show', 'The input has ended, and held nothing to predict.']
      : progress !== null
        ? ['Waiting for the first prediction', 'The replay is starting.']
        : settings === null
          ? ['This pipeline is empty', `Start "tripcast enrich" and "tripcast train", then send events: try ${replay}.`]
          : ['Waiting for the first prediction', `Check that "tripcast train" runs and that events are being sent.`];
  setText('#waiting h2', title);
  const reasons = Object.keys(rejects).join(', ');
  setText('#waiting p', reasons ? `${advice} Some records were rejected: ${reasons}.` : advice);
}
