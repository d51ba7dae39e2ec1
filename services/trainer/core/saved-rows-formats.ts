// The older forms in which snapshots have held the open examples.
import type { Layout } from '../../../lib/core/features/features.ts';
import { type ModelSettings, streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { StreamKind } from '../../../schemas/events.ts';
import type { Example, ExampleLabels, Features } from '../../../schemas/examples.ts';

export interface SavedExample {
  readonly labels: ExampleLabels;
  readonly since: number;
  readonly layout: Layout | undefined;
  readonly features: Features;
  kept(name: string, offset: number): number | undefined;
}

interface SavedColumns {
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

export type OlderRows = SavedColumns | UnnamedColumns | Records;

const RECORD_ESTIMATE = ['prediction', 'low', 'high', 'centre', 'familiarity', 'treeCentre'];
const OUTPUTS = ['since', 'prediction', 'low', 'high', 'rawScore', 'logCount', 'treeScore', 'version'];
const BASELINES: Partial<Record<StreamKind, string[]>> = {
  trips: ['line', 'pair_median', 'route'],
  readings: ['least_squares'],
};

/** Oldest first. */
export function* olderExamples(older: OlderRows, settings: ModelSettings): Generator<SavedExample> {
  const { layout, labels, numbers, outputs } = older.format === 3 ? older : namedColumns(older, settings);
  const count = labels.length / 5;
  const width = numbers.length / count;
  for (let index = 0; index < count; index++) {
    const [id, origin, destination, originZone, destinationZone] = labels.slice(5 * index, 5 * index + 5);
    const [time, stored, ...features] = numbers.subarray(index * width, (index + 1) * width);
    const sequence = Number.isNaN(stored) ? null : stored;
    yield {
      labels: { type: 'Example', id, time, sequence, origin, destination, originZone, destinationZone },
      // Formats 1 and 2 hold an event time where a live example now has a moment.
      since: sequence === null && older.format !== 3 ? 0 : outputs.since[index],
      layout,
      features,
      kept: (name, offset) => outputs[name]?.[(index * outputs[name].length) / count + offset],
    };
  }
}

function namedColumns(older: UnnamedColumns | Records, settings: ModelSettings): SavedColumns {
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
