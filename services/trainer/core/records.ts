import type { FeatureBuffer } from '../../../lib/core/features/feature-buffer.ts';
import { scoreGroupOf } from '../../../lib/core/features/features.ts';
import { predictionRecord } from '../../../lib/core/features/prediction-record.ts';
import type { Example } from '../../../schemas/examples.ts';
import type { ScoredOutcome } from '../../../schemas/results.ts';
import type { LabelledBatch } from './micro-batch.ts';
import type { TrainerListener } from './trainer-listener.ts';

/** Gives the listener the predictions and scored outcomes of the steps from `from` up to `to`. */
export function emitRecords(
  listener: TrainerListener,
  buffer: FeatureBuffer,
  batch: LabelledBatch,
  from: number,
  to: number,
): void {
  const { steps, examples, times } = batch;
  for (let at = from; at < Math.min(to, examples.length); at++) {
    const row = steps[at];
    if (row < 0) {
      listener.scored?.(scoredRecord(buffer, ~row, examples[at], times[at]));
    } else if (listener.predicted !== undefined) {
      const estimate = { prediction: buffer.prediction[row], low: buffer.low[row], high: buffer.high[row] };
      listener.predicted(predictionRecord(examples[at], estimate, buffer.version[row], buffer.ofTrips), examples[at]);
    }
  }
}

function scoredRecord(buffer: FeatureBuffer, row: number, example: Example, outcomeTime: number): ScoredOutcome {
  const { ofTrips, baselines } = buffer;
  // In the order of `createBaselines`.
  const said = (baseline: number): number | null =>
    Number.isNaN(baselines[baseline][row]) ? null : baselines[baseline][row];
  return {
    id: example.id,
    time: example.time,
    outcomeTime,
    prediction: buffer.prediction[row],
    low: buffer.low[row],
    high: buffer.high[row],
    version: buffer.version[row],
    origin: example.origin,
    destination: example.destination,
    actual: buffer.actual[row],
    error: buffer.prediction[row] - buffer.actual[row],
    group: ofTrips ? scoreGroupOf(example.features) : 'headline',
    line: ofTrips ? said(0) : null,
    pairMedian: ofTrips ? said(1) : null,
    route: ofTrips ? said(2) : null,
    leastSquares: ofTrips ? null : said(0),
  };
}
