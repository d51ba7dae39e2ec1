import type { StreamKind } from '../../../schemas/events.ts';
import type { Features } from '../../../schemas/examples.ts';
import type { ColumnSet, FeatureBuffer, Rows } from '../features/feature-buffer.ts';
import { type ModelSettings, streamKindOf } from '../settings/model-settings.ts';
import type { TreeView } from './boosting/tree-view.ts';
import type { Intervals } from './intervals/intervals.ts';
import { ReadingIntervals } from './intervals/reading-intervals.ts';
import { TripIntervals } from './intervals/trip-intervals.ts';
import { readingLayer } from './readings/reading-layer.ts';
import { readingView } from './readings/reading-view.ts';
import type { RecentLayer } from './recent-layer.ts';
import { logSeconds, withinLimits } from './trips/duration-limits.ts';
import { effortMetres, SECONDS_PER_METRE } from './trips/first-guess.ts';
import { recentTrips } from './trips/recent-trips.ts';
import { pastRunIn, type RunIn } from './trips/run-in.ts';
import { tripColumns } from './trips/trip-columns.ts';
import { tripView } from './trips/trip-view.ts';

/** What every model of one kind of stream is given. */
interface StreamParts {
  /** What its intervals and trees read. */
  readonly columns: readonly ColumnSet<unknown>[];
  readonly recent?: RecentLayer;
  /** The rows that its intervals and its layer of recent outcomes may learn from. */
  typical(state: RunIn, buffer: FeatureBuffer, rows: Rows): Rows;
  intervals(coverage: number): Intervals;
  treeView(settings: ModelSettings): TreeView;
  /** A model's answer within the stream's limits, or a first guess where it has nothing to say. */
  servable(answer: number, features: Features, settings: ModelSettings): number;
  rawScoreOf(prediction: number): number;
}

const STREAM_PARTS: Readonly<Record<StreamKind, StreamParts>> = {
  trips: {
    columns: [tripColumns],
    recent: recentTrips,
    typical: pastRunIn,
    intervals: (coverage) => new TripIntervals(coverage),
    treeView: tripView,
    servable: (seconds, features, limits) =>
      withinLimits(Number.isNaN(seconds) ? SECONDS_PER_METRE * effortMetres(features, limits) : seconds, limits),
    rawScoreOf: logSeconds,
  },
  readings: {
    columns: [],
    recent: readingLayer,
    typical: (_state, _buffer, rows) => rows,
    intervals: (coverage) => new ReadingIntervals(coverage),
    treeView: readingView,
    servable: (value) => (Number.isNaN(value) ? 0 : value),
    rawScoreOf: (prediction) => prediction,
  },
};

export const streamPartsOf = (settings: ModelSettings): StreamParts => STREAM_PARTS[streamKindOf(settings)];
