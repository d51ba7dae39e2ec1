import { dot, gridY, line, type Markish, pointerX, ruleX, tip } from '@observablehq/plot';
import { BASELINES, type Period } from '../../../monitor/period.ts';
import { drawChart, drawNothing, GRID, quantile, TIP } from '../chart.ts';
import { type Key, legend, setText } from '../dom.ts';
import { modelKey, noticeKey } from '../series.ts';
import type { View } from '../view.ts';

const MODELS = ['served', ...BASELINES] as const;

function maeOf(period: Period, model: (typeof MODELS)[number]): number {
  const { error, n } = model === 'served' ? period : period.baselines[model];
  return error / n;
}

export function drawErrors(view: View): void {
  const { rolling } = view;
  setText('#errors .about', 'Rolling mean absolute error of predictions made before the outcome. Lower is better.');
  if (rolling.length < 2) {
    legend('#errors', []);
    drawNothing('#errors', `Too few ${view.things} have an outcome to draw a line.`);
    return;
  }
  const models = MODELS.filter((model) => rolling.some((period) => maeOf(period, model) >= 0));
  const x = (period: Period): number => view.position(period.time);
  const lines = (period: Period): string[] =>
    models.map((model) => `${modelKey(model).label}: ${view.amount(maeOf(period, model))}`);
  const events = eventsOf(view);
  legend('#errors', [...models.map(modelKey), ...events.keys]);
  drawChart('#errors', `Error over time. Latest: ${lines(rolling[rolling.length - 1]).join(', ')}`, {
    x: view.timeAxis,
    y: { label: view.trips ? 'Seconds' : view.settings.target, domain: errorRange(rolling, models), nice: true },
    marks: [
      gridY({ ...GRID, ticks: 5 }),
      events.marks,
      models.toReversed().map((model) =>
        line(rolling, {
          x,
          y: (period) => maeOf(period, model),
          stroke: modelKey(model).colour,
          strokeWidth: model === 'served' ? 2.75 : 1.4,
          clip: true,
        }),
      ),
      dot(rolling.slice(-1), { x, y: (period) => maeOf(period, 'served'), fill: 'var(--accent)', r: 4 }),
      ruleX(rolling, pointerX({ x, strokeOpacity: 0.4 })),
      tip(rolling, pointerX({ ...TIP, x, title: (period) => [view.when(period.time), ...lines(period)].join('\n') })),
    ],
  });
}

/** A model's first guesses can be wild, and must not flatten the rest. */
function errorRange(periods: readonly Period[], models: readonly (typeof MODELS)[number][]): [number, number] {
  const errors = models.flatMap((model) => periods.map((period) => maeOf(period, model))).filter(Number.isFinite);
  const low = quantile(errors, 0);
  const high = Math.min(quantile(errors, 1), 2.5 * quantile(errors, 0.75));
  const margin = (high - low) * 0.08 || high * 0.1 || 1;
  return [Math.max(0, low - margin), high + margin];
}

/** Notices are rules across it. */
function eventsOf(view: View): { keys: Key[]; marks: Markish[] } {
  const { rolling, state } = view;
  const x = ({ time }: { time: number }): number => view.position(time);
  const inRange = ({ time }: { time: number }): boolean => time >= rolling[0].time;
  const notices = state.notices.filter(inRange);
  const kinds = [...new Set(notices.map(({ kind }) => kind))];
  const rulesOf = (kind: (typeof kinds)[number]): Markish =>
    ruleX(
      notices.filter((notice) => notice.kind === kind),
      { x, stroke: noticeKey(kind).colour, strokeWidth: 1.25, strokeDasharray: '4 3', ariaLabel: () => kind },
    );
  return { keys: kinds.map(noticeKey), marks: kinds.map(rulesOf) };
}
