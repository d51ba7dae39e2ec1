import type { Place, StartEvent } from '../../schemas/events.ts';
import type { Station } from '../../schemas/reference.ts';
import type { FeatureColumn } from '../core/settings/pipeline-settings.ts';

/** One trip or reading of a file. */
export interface HistoryRow {
  readonly start: StartEvent;
  /** The duration in seconds or the measured value; NaN where the file has none. */
  readonly actual: number;
  /** Where the trip ended, if only its end is to tell. */
  readonly destination?: Place;
  /** How long after a reading its outcome is told, if not at once. */
  readonly outcomeDelayMs?: number;
}

export interface HistorySource {
  readonly name: string;
  /** Of the content. */
  readonly digest: string;
  readonly rows: number;
  readonly firstTime: number;
  readonly lastTime: number;
}

/** Users' files, understood and put in order of time, then of source, then of row. */
export interface History {
  readonly sources: readonly HistorySource[];
  /** Rows that `rows()` yields. `read` is this plus all of `rejected`. */
  readonly count: number;
  readonly read: number;
  readonly rejected: Readonly<Record<string, number>>;
  /** A reading's columns, or the trip attributes opted into, with their kinds. */
  readonly features: readonly FeatureColumn[];
  /** Stations whose coordinates stand in the trip rows. */
  readonly observedStations: readonly Station[];
  /** Lines for the user: what was understood, and what looks wrong. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** A few thousand rows at a time, numbered from `firstSequence`. Without `ids`, every id is empty, which is faster. */
  rows(options: { readonly firstSequence: number; readonly ids: boolean }): AsyncIterable<readonly HistoryRow[]>;
  close(): Promise<void>;
}
