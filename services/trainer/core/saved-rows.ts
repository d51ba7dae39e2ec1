// The open examples in a snapshot, oldest first. Columns are far quicker to encode than a record for each.
import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { baselinesFor } from '../../../lib/core/baselines/baseline-table.ts';
import { scoreColumns } from '../../../lib/core/evaluation/score-columns.ts';
import { inCurrentLayout, layoutOf } from '../../../lib/core/features/features.ts';
import { keptColumnsOf } from '../../../lib/core/models/model-columns.ts';
import { streamKindOf } from '../../../lib/core/settings/model-settings.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { OpenRows } from './open-rows.ts';
import { type OlderRows, type SavedColumns, upgradedRows } from './saved-rows-formats.ts';

/** 3 names its features and outputs. It also differs from 2 in how live events wait, which `OpenExamples` converts. */
const FORMAT = 3;

export type SavedRows = SavedColumns | OlderRows;

/** All that cannot be worked out again from a row's features. */
function outputsOf({ since, buffer }: OpenRows): [name: string, column: Float64Array][] {
  const { version, baselines } = buffer.of(scoreColumns);
  const ofBaselines = baselinesFor(streamKindOf(buffer.settings)).map(({ name }, i) => [
    `baseline ${name}`,
    baselines[i],
  ]);
  return Object.entries({ since, version, ...keptColumnsOf(buffer), ...Object.fromEntries(ofBaselines) });
}

export function saveRows(open: OpenRows): SavedColumns {
  const rows = open.where(() => true);
  const { features, width, settings } = open.buffer;
  const labels: string[] = [];
  const numbers = new Float64Array(rows.length * (2 + width));
  let at = 0;
  for (const row of rows) {
    const { id, origin, destination, originZone, destinationZone, time, sequence } = open.exampleAt(row);
    labels.push(id, origin, destination, originZone, destinationZone);
    numbers[at++] = time;
    numbers[at++] = sequence ?? Number.NaN;
    for (let index = 0; index < width; index++) numbers[at++] = features[row * width + index];
  }
  const outputs = outputsOf(open).map(([name, column]) => {
    const each = column.length / open.buffer.capacity;
    const values = column.slice(0, each * rows.length);
    for (let at = 0; at < values.length; at++) values[at] = column[rows[Math.floor(at / each)] * each + (at % each)];
    return [name, values];
  });
  return { format: FORMAT, layout: layoutOf(settings), labels, numbers, outputs: Object.fromEntries(outputs) };
}

/** Empty, or with the saved examples in its first rows. A feature or an output that was not saved is NaN. */
export function openRows(settings: PipelineSettings, saved?: SavedRows): OpenRows {
  const open = new OpenRows(settings);
  if (saved === undefined) return open;
  if (Number(saved.format) > FORMAT) {
    const message = `The snapshot's open examples are in format ${saved.format}, and this tripcast reads up to ${FORMAT}.`;
    throw new TripcastError('state', `${message} Use the release that wrote it, or a later one.`);
  }
  const { layout, labels, numbers, outputs } = saved.format === FORMAT ? saved : upgradedRows(saved, settings);
  const count = labels.length / 5;
  const width = numbers.length / count;
  const isCurrent = String(layout) === String(layoutOf(settings));
  open.reserve(count);
  for (let index = 0; index < count; index++) {
    const [id, origin, destination, originZone, destinationZone] = labels.slice(5 * index, 5 * index + 5);
    const [time, stored, ...written] = numbers.subarray(index * width, (index + 1) * width);
    const sequence = Number.isNaN(stored) ? null : stored;
    const features = isCurrent ? written : inCurrentLayout(written, settings, layout);
    open.add({ type: 'Example', id, time, sequence, origin, destination, originZone, destinationZone, features });
  }
  for (const [name, column] of outputsOf(open)) column.fill(Number.NaN).set(outputs[name] ?? []);
  return open;
}
