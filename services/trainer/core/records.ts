import { scoreGroupOf } from '../../../lib/core/features/features.ts';
import { predictionRecord } from '../../../lib/core/features/prediction-record.ts';
import type { Sheet } from '../../../lib/core/models/sheet.ts';
import type { Example } from '../../../schemas/examples.ts';
import type { ScoredOutcome } from '../../../schemas/results.ts';
import type { LabelledSpan } from './span.ts';
import type { TrainerSink } from './trainer-sink.ts';

/** Gives the sink the predictions and scored outcomes of the steps from `from` up to `to`. */
export function emitRecords(sink: TrainerSink, sheet: Sheet, span: LabelledSpan, from: number, to: number): void {
  const { steps, examples, times } = span;
  for (let at = from; at < Math.min(to, examples.length); at++) {
    const row = steps[at];
    if (row < 0) {
      sink.scored?.(scoredRecord(sheet, ~row, examples[at], times[at]));
    } else if (sink.predicted !== undefined) {
      const estimate = { prediction: sheet.prediction[row], low: sheet.low[row], high: sheet.high[row] };
      sink.predicted(predictionRecord(examples[at], estimate, sheet.version[row], sheet.ofTrips), examples[at]);
    }
  }
}

function scoredRecord(sheet: Sheet, row: number, example: Example, outcomeTime: number): ScoredOutcome {
  const { ofTrips, baselines } = sheet;
  // In the order of `createBaselines`.
  const said = (baseline: number): number | null =>
    Number.isNaN(baselines[baseline][row]) ? null : baselines[baseline][row];
  return {
    id: example.id,
    time: example.time,
    outcomeTime,
    prediction: sheet.prediction[row],
    low: sheet.low[row],
    high: sheet.high[row],
    version: sheet.version[row],
    origin: example.origin,
    destination: example.destination,
    actual: sheet.actual[row],
    error: sheet.prediction[row] - sheet.actual[row],
    group: ofTrips ? scoreGroupOf(example.features) : 'headline',
    line: ofTrips ? said(0) : null,
    pairMedian: ofTrips ? said(1) : null,
    route: ofTrips ? said(2) : null,
    leastSquares: ofTrips ? null : said(0),
  };
}
