import { baselinesFor } from '../../../lib/core/baselines/baseline-table.ts';
import { type ScoreColumns, scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import { groupOfTrip } from '../../../lib/core/evaluation/segments.ts';
import { isOpenTrip, RIDER_KINDS, TRIP } from '../../../lib/core/features/features.ts';
import { orNull, predictionRecord } from '../../../lib/core/features/prediction-record.ts';
import { type ModelSettings, streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { StreamKind } from '../../../schemas/events.ts';
import { BASELINE_FIELDS, type Prediction, type ScoredOutcome } from '../../../schemas/results.ts';
import { type MicroBatch, STEP, stepAt } from './micro-batch.ts';
import type { OpenRows } from './open-rows.ts';
import type { TrainerListener } from './trainer-listener.ts';

type BaselineField = (typeof BASELINE_FIELDS)[keyof typeof BASELINE_FIELDS];

/** To about 100 m: enough for a map, and not for finding a door. */
const roughly = (degrees: number): number | null => orNull(Math.round(1000 * degrees) / 1000 + 0);

/** Turns rows into the predictions and scored outcomes that a listener takes. */
export class Records {
  readonly #stream: StreamKind;
  readonly #listener: Pick<TrainerListener, 'predicted' | 'scored'>;
  /** Which baseline fills each field, or -1. */
  readonly #baselineOf: Readonly<Record<BaselineField, number>>;

  constructor(settings: ModelSettings, listener: Pick<TrainerListener, 'predicted' | 'scored'>) {
    this.#stream = streamKindOf(settings);
    this.#listener = listener;
    const names = baselinesFor(this.#stream).map(({ name }) => name);
    this.#baselineOf = Object.fromEntries(
      Object.entries(BASELINE_FIELDS).map(([name, field]) => [field, names.indexOf(name)]),
    ) as Record<BaselineField, number>;
  }

  /** For the steps from `from` up to `to`. */
  emit(rows: OpenRows, batch: MicroBatch, from: number, to: number): void {
    if (!this.#listener.predicted && !this.#listener.scored) return;
    const columns = rows.buffer.of(scoreColumns);
    for (let at = from; at < to; at++) {
      const step = stepAt(batch, at);
      switch (step) {
        case STEP.predict:
          this.#listener.predicted?.(this.#prediction(rows, columns, batch.rows[at]));
          break;
        case STEP.learn:
          this.#listener.scored?.(this.#scored(rows, columns, batch.rows[at]));
          break;
        case STEP.teach:
          break;
        default:
          step satisfies never;
      }
    }
  }

  #prediction(rows: OpenRows, { prediction, low, high, coldStart, version }: ScoreColumns, row: number): Prediction {
    const estimate = { prediction: prediction[row], low: low[row], high: high[row], coldStart: coldStart[row] };
    return predictionRecord(this.#stream, rows.exampleAt(row), rows.buffer.featuresOf(row), estimate, version[row]);
  }

  #scored(rows: OpenRows, columns: ScoreColumns, row: number): ScoredOutcome {
    const example = rows.exampleAt(row);
    const trip = this.#stream === 'trips' ? rows.buffer.featuresOf(row) : null;
    const bare = example.origin === '' ? trip : null;
    const baselineOf = this.#baselineOf;
    const output = (baseline: number): number | null =>
      baseline < 0 ? null : orNull(columns.baselines[baseline][row]);
    return {
      id: example.id,
      time: example.time,
      outcomeTime: rows.outcomeTimes[row],
      prediction: columns.prediction[row],
      low: columns.low[row],
      high: columns.high[row],
      version: columns.version[row],
      origin: example.origin,
      destination: example.destination,
      actual: columns.actual[row],
      error: columns.prediction[row] - columns.actual[row],
      group: trip === null ? 'headline' : groupOfTrip(trip),
      line: output(baselineOf.line),
      pairMedian: output(baselineOf.pairMedian),
      route: output(baselineOf.route),
      leastSquares: output(baselineOf.leastSquares),
      originMedian: output(baselineOf.originMedian),
      previousOutcome: output(baselineOf.previousOutcome),
      coldStart: columns.coldStart[row] === 1,
      openDestination: trip !== null && isOpenTrip(trip),
      afterTheFact: trip?.[TRIP.afterTheFact] === 1,
      rider: RIDER_KINDS[trip?.[TRIP.rider] ?? 0],
      geodesicMetres: trip && orNull(trip[TRIP.geodesicMetres]),
      originLatitude: bare && roughly(bare[TRIP.originLatitude]),
      originLongitude: bare && roughly(bare[TRIP.originLongitude]),
    };
  }
}
