import { cellOfTrip, groupOfCell } from '../../lib/core/evaluation/segments.ts';
import { TRIP, TRIP_FEATURE_COUNT, type TripFeature } from '../../lib/core/features/features.ts';
import { streamKindOf } from '../../lib/core/settings/model-settings.ts';
import { enrichedEvents } from '../harness/enriched-events.ts';
import { type DataSet, openDataSet } from './data-sets.ts';

/** In the order in which event_file.py takes them. A new feature of ours changes nothing here, so the peers need no new run. */
const BUILT_IN: readonly TripFeature[] = [
  ...(['originKey', 'destinationKey', 'originLatitude', 'originLongitude'] as const),
  ...(['destinationLatitude', 'destinationLongitude', 'geodesicMetres', 'routeMetres', 'routeSeconds'] as const),
  ...(['hour', 'day', 'rider', 'roundTrip', 'vehicle'] as const),
];

export interface ExportedEvents {
  /** JSON lines for bench/peers/event_file.py, so that the peers get just what our models get. NaN becomes null. */
  readonly text: string;
  /** The examples on which every side is scored, each by its place among the starts, in the order of their outcomes. */
  readonly scored: ReadonlySet<number>;
}

export async function exportEvents(dataSet: DataSet): Promise<ExportedEvents> {
  const { unscored = 0, slowDay } = dataSet;
  const job = await openDataSet(dataSet);
  const trips = streamKindOf(job.settings) === 'trips';
  const [builtIn, own] = [trips ? BUILT_IN : [], job.settings.features.map(({ kind }) => kind)];
  const firstOwn = trips ? TRIP_FEATURE_COUNT : 0;
  const lines = [JSON.stringify({ trips, builtIn, own })];
  const [inPeriod, scored] = [new Set<number>(), new Set<number>()];
  let outcomes = 0;
  for await (const events of enrichedEvents(job)) {
    for (const { example, time, features: all, actual } of events) {
      if (actual === null) {
        if (!slowDay || (time >= slowDay.scoredFrom && time < slowDay.to)) inPeriod.add(example);
        const features = [...builtIn.map((name) => all[TRIP[name]]), ...all.slice(firstOwn, firstOwn + own.length)];
        lines.push(JSON.stringify({ example, time, features }));
      } else if (Number.isFinite(actual)) {
        const counts = trips ? groupOfCell(cellOfTrip(all)) === 0 : outcomes++ >= unscored;
        if (counts && inPeriod.has(example)) scored.add(example);
        lines.push(JSON.stringify({ example, time, actual, scored: scored.has(example) }));
      }
    }
  }
  return { text: `${lines.join('\n')}\n`, scored };
}
