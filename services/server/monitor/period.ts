import { BASELINE_FIELDS, type ScoredOutcome } from '../../../schemas/results.ts';

type BaselineName = keyof typeof BASELINE_FIELDS;

/** Sums over the outcomes that a baseline predicted, so that it and the served model are compared like for like. */
interface Rivalry {
  n: number;
  error: number;
  servedError: number;
}

/** Sums over consecutive outcomes. Errors are absolute. */
export interface Period {
  /** Of its latest outcome. */
  time: number;
  /** The newest that predicted any of them. */
  version: number;
  n: number;
  error: number;
  covered: number;
  width: number;
  readonly baselines: Record<BaselineName, Rivalry>;
}

/** Those that a scored outcome has a field for. */
export const BASELINES = Object.keys(BASELINE_FIELDS) as readonly BaselineName[];

export function emptyPeriod(): Period {
  const none = BASELINES.map((name) => [name, { n: 0, error: 0, servedError: 0 }]);
  const baselines = Object.fromEntries(none);
  return { time: 0, version: 0, n: 0, error: 0, covered: 0, width: 0, baselines };
}

export function addOutcome(period: Period, outcome: ScoredOutcome): void {
  const { actual, low, high } = outcome;
  const error = Math.abs(outcome.error);
  period.time = outcome.outcomeTime;
  period.version = Math.max(period.version, outcome.version);
  period.n++;
  period.error += error;
  period.width += high - low;
  if (low <= actual && actual <= high) period.covered++;
  for (const name of BASELINES) addRival(period.baselines[name], outcome[BASELINE_FIELDS[name]], actual, error);
}

function addRival(rivalry: Rivalry, predicted: number | null, actual: number, servedError: number): void {
  if (predicted === null) return;
  rivalry.n++;
  rivalry.error += Math.abs(predicted - actual);
  rivalry.servedError += servedError;
}

export function sumOf(periods: readonly Period[]): Period {
  const sum = emptyPeriod();
  for (const period of periods) {
    if (period.n > 0) sum.time = period.time;
    sum.version = Math.max(sum.version, period.version);
    sum.n += period.n;
    sum.error += period.error;
    sum.covered += period.covered;
    sum.width += period.width;
    for (const name of BASELINES) {
      sum.baselines[name].n += period.baselines[name].n;
      sum.baselines[name].error += period.baselines[name].error;
      sum.baselines[name].servedError += period.baselines[name].servedError;
    }
  }
  return sum;
}
