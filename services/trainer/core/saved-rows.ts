// The open examples in a snapshot: pages of packed examples, and the names of the numbers in each.
import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { baselinesFor } from '../../../lib/core/baselines/baseline-table.ts';
import { scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import type { Column, FeatureBuffer } from '../../../lib/core/features/feature-buffer.ts';
import { inCurrentLayout, type Layout, layoutOf } from '../../../lib/core/features/features.ts';
import { keptColumnsOf } from '../../../lib/core/models/model-columns.ts';
import { streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import { type OlderRows, olderExamples, type SavedExample } from './saved-rows-formats.ts';
import type { Blocks } from './waiting/blocks.ts';
import { ExamplePacker } from './waiting/packed-example.ts';
import { EVERY } from './waiting/page.ts';
import { type SavedLog, WaitingLog } from './waiting/waiting-log.ts';

const FORMAT = 4;
const REPACKED_AT_ONCE = 2048;

export interface SavedPages {
  readonly format: typeof FORMAT;
  /** An example's numbers are its built-in features, the pipeline's own, and then a value of each column in `kept`. */
  readonly layout: Layout;
  readonly kept: readonly string[];
  readonly pages: SavedLog;
}

export type SavedRows = SavedPages | OlderRows;

/** The value at `offset` in each row of a column that has `width` for a row. */
export interface KeptValue {
  readonly name: string;
  readonly column: Column;
  readonly width: number;
  readonly offset: number;
}

/** All that is written at a prediction, and cannot be worked out again from a row's features. */
export function keptValues(buffer: FeatureBuffer): KeptValue[] {
  const { version, baselines } = buffer.of(scoreColumns);
  const ofBaselines = baselinesFor(streamKindOf(buffer.settings)).map(({ name }, i) => [
    `baseline ${name}`,
    baselines[i],
  ]);
  const columns: Record<string, Column> = { version, ...keptColumnsOf(buffer), ...Object.fromEntries(ofBaselines) };
  return Object.entries(columns).flatMap(([name, column]) => {
    const width = column.length / buffer.capacity;
    return Array.from({ length: width }, (_, offset) => ({ name, column, width, offset }));
  });
}

export function saveRows(buffer: FeatureBuffer, pages: SavedLog): SavedPages {
  const kept = keptValues(buffer).map(({ name }) => name);
  return { format: FORMAT, layout: layoutOf(buffer.settings), kept, pages };
}

/**
 * Fills an empty log with the saved examples, packed as the buffer's rows are. A feature or a column that was not saved
 * is NaN. Millions take seconds, so it yields after each few thousand.
 */
export function* restoreRows(
  log: WaitingLog,
  buffer: FeatureBuffer,
  saved: SavedRows,
  blocks: Blocks = [],
): Generator<void> {
  const { settings, width } = buffer;
  if (Number(saved.format) > FORMAT) {
    const message = `The snapshot's open examples are in format ${saved.format}, and this tripcast reads up to ${FORMAT}.`;
    throw new TripcastError('state', `${message} Use the release that wrote it, or a later one.`);
  }
  const { layout, kept } = saveRows(buffer, []);
  if (saved.format === FORMAT && String([saved.layout, saved.kept]) === String([layout, kept])) {
    for (const page of saved.pages) yield log.restore(page, blocks);
    return;
  }
  const older = saved.format === FORMAT ? pagedExamples(saved, buffer, blocks) : olderExamples(saved, settings);
  const packer = new ExamplePacker(width + kept.length);
  const values = keptValues(buffer);
  for (const example of older) {
    packer.values.set(inCurrentLayout(example.features, settings, example.layout));
    for (const [at, { name, offset }] of values.entries()) {
      packer.values[width + at] = example.kept(name, offset) ?? Number.NaN;
    }
    log.add(packer.pack(example.labels, example.since));
    if (log.size % REPACKED_AT_ONCE === 0) yield;
  }
}

/** Of a release that had other features or columns. */
function* pagedExamples(saved: SavedPages, { settings }: FeatureBuffer, blocks: Blocks): Generator<SavedExample> {
  const { layout } = saved;
  const width = layout.length + settings.features.length;
  const packer = new ExamplePacker(width + saved.kept.length);
  const kept = (name: string, offset: number): number | undefined => {
    const at = saved.kept.indexOf(name) + offset;
    return saved.kept[at] === name ? packer.values[width + at] : undefined;
  };
  for (const page of saved.pages) {
    for (const entry of new WaitingLog([page], blocks).takeWhere(EVERY)) {
      const labels = packer.unpack(entry);
      yield { labels, since: entry.since, layout, features: Array.from(packer.values.subarray(0, width)), kept };
    }
  }
}
