import type { Enricher } from '../lib/core/enrichment/enricher.ts';
import { featureGroupsOf } from '../lib/core/explanation/feature-groups.ts';
import { type Importance, importanceShares, MOST_HELD_OUT_ROWS, ranked } from '../lib/core/explanation/importance.ts';
import { loadPredictor } from '../lib/core/models/load-predictor.ts';
import type { ModelParameters } from '../lib/core/models/model.ts';
import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import type { HistoryRow } from '../lib/input/history.ts';
import type { Example, Outcome } from '../schemas/examples.ts';
import type { Job } from './job.ts';

/** Long enough for the weather and the day of the week to vary. */
const HELD_OUT_SHARE = 0.2;

/** The last rows of a backtest, and the version that served before the first of them. */
export class HeldOut {
  version: ModelParameters | null = null;
  readonly #job: Job;
  readonly #first: number;
  readonly #step: number;
  readonly #rows: HistoryRow[] = [];
  #read = 0;
  #started = 0;

  constructor(job: Job) {
    const rows = Math.ceil(job.history.count * HELD_OUT_SHARE);
    this.#job = job;
    this.#first = job.history.count - rows;
    this.#step = Math.ceil(rows / MOST_HELD_OUT_ROWS);
  }

  /** Takes all rows as they are read, and keeps an even sample of the last. */
  add(rows: readonly HistoryRow[]): void {
    for (const row of rows) {
      const place = this.#read++ - this.#first;
      if (place >= 0 && place % this.#step === 0) this.#rows.push(row);
    }
  }

  /** Takes all items before the trainer does. True for those among which the first held-out row starts. */
  beginsIn(items: readonly (Example | Outcome)[]): boolean {
    for (const { type } of items) if (type === 'Example') this.#started++;
    return this.version === null && this.#started > this.#first;
  }

  importance(enricher: Enricher): Importance | undefined {
    if (this.version === null) return undefined;
    const { settings } = this.#job;
    const [least, most] = {
      trips: [settings.minDurationSeconds, settings.maxDurationSeconds],
      readings: [-Infinity, Infinity],
    }[streamKindOf(settings)];
    const rows = this.#rows.filter(({ actual }) => actual >= least && actual <= most);
    const examples = rows.map(({ start }) => enricher.start(start).features);
    const predictor = loadPredictor(settings, this.version);
    const groups = featureGroupsOf(settings);
    const shares = importanceShares(groups.length, rows.length, (group, donors) =>
      examples.map((own, row) => {
        const features = [...own];
        for (const place of groups[group].places) features[place] = examples[donors[row]][place];
        return Math.abs(predictor.predict(features).prediction - rows[row].actual);
      }),
    );
    return ranked(groups, shares);
  }
}
