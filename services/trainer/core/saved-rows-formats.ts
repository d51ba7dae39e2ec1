// Each form in which snapshots have held the open examples, and how the older ones become the newest.
import type { Layout } from '../../../lib/core/features/features.ts';
import { type ModelSettings, streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { StreamKind } from '../../../schemas/events.ts';
import type { Example } from '../../../schemas/examples.ts';

export interface SavedColumns {
  readonly format: 3;
  /** Where there is none, the features' count tells it. */
  readonly layout?: Layout;
  /** Five for each example: its id, then its places and their zones. */
  readonly labels: readonly string[];
  /** Each example's time, its sequence or NaN, and its features. */
  readonly numbers: Float64Array;
  readonly outputs: Readonly<Record<string, ArrayLike<number>>>;
}

interface UnnamedColumns extends Pick<SavedColumns, 'labels' | 'numbers'> {
  readonly format: 2;
  /** The outputs, in the order of OUTPUTS and then BASELINES. */
  readonly said: readonly ArrayLike<number>[];
}

/** Format 1, which has no number in it. */
interface Records {
  readonly format?: undefined;
  readonly open: readonly {
    readonly since: number;
    readonly example: Example;
    readonly estimate: Readonly<Record<string, number>>;
    readonly version: number;
    readonly baselines: readonly number[];
  }[];
}

export type OlderRows = UnnamedColumns | Records;

const RECORD_ESTIMATE = ['prediction', 'low', 'high', 'centre', 'familiarity', 'treeCentre'];
const OUTPUTS = ['since', 'prediction', 'low', 'high', 'rawScore', 'logCount', 'treeScore', 'version'];
const BASELINES: Partial<Record<StreamKind, string[]>> = {
  trips: ['line', 'pair_median', 'route'],
  readings: ['least_squares'],
};

export function upgradedRows(older: OlderRows, settings: ModelSettings): SavedColumns {
  const { labels, numbers, said } = older.format === 2 ? older : columnsOf(older);
  const names = [...OUTPUTS, ...(BASELINES[streamKindOf(settings)] ?? []).map((name) => `baseline ${name}`)];
  return { format: 3, labels, numbers, outputs: Object.fromEntries(names.map((name, index) => [name, said[index]])) };
}

function columnsOf({ open }: Records): UnnamedColumns {
  const examples = open.map(({ example }) => example);
  const rows = open.map(({ since, estimate, version, baselines }) => [
    since,
    ...RECORD_ESTIMATE.map((name) => estimate[name]),
    version,
    ...baselines,
  ]);
  return {
    format: 2,
    labels: examples.flatMap((e) => [e.id, e.origin, e.destination, e.originZone, e.destinationZone]),
    numbers: Float64Array.from(examples.flatMap((e) => [e.time, e.sequence ?? Number.NaN, ...e.features])),
    said: (rows[0] ?? []).map((_, column) => rows.map((row) => row[column])),
  };
}
