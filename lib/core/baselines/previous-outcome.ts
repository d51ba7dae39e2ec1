import { readingPlaces } from '../features/features.ts';
import type { OnlineModel } from '../models/online-model.ts';
import { tamed } from '../models/readings/column-scale.ts';
import { type SeriesCells, SeriesTable, seriesKey } from '../models/readings/series-table.ts';

/** Repeats the outcome that came last in the reading's series. */
export const previousOutcome: OnlineModel<SeriesCells & { outcomes: number }> = {
  start: () => ({ cells: new Float64Array(0), outcomes: 0 }),
  open(state, settings) {
    const table = new SeriesTable(state, 1);
    const { series } = readingPlaces(settings);
    return {
      predict(features) {
        const at = table.find(seriesKey(features, series));
        return at < 0 ? Number.NaN : state.cells[at];
      },
      learn(features, outcome) {
        const at = table.claim(seriesKey(features, series), ++state.outcomes);
        state.cells[at] = tamed(outcome);
      },
    };
  },
};
