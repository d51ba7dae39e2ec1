// The open examples in a snapshot, oldest first. Columns are far quicker to encode than a record for each.
import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import type { Estimate } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example } from '../../../schemas/examples.ts';
import { OpenRows } from './open-rows.ts';

/** 3 has the columns of 2. It differs in how live events wait, which `OpenExamples` converts. */
const FORMAT = 3;
const ESTIMATE = ['prediction', 'low', 'high', 'centre', 'familiarity', 'treeCentre'] as const;

interface Columns {
  readonly format: number;
  /** Five for each example: its id, then its places and their zones. */
  readonly labels: readonly string[];
  /** Each example's time, its sequence or NaN, and its features. */
  readonly numbers: Float64Array;
  /** One array for each of `columnsOf`. */
  readonly said: readonly Float64Array[];
}

/** Format 1, which has no number in it. */
interface Records {
  readonly format?: undefined;
  readonly open: readonly {
    readonly since: number;
    readonly example: Example;
    readonly estimate: Estimate;
    readonly version: number;
    readonly baselines: readonly number[];
  }[];
}

export type SavedRows = Columns | Records;

const columnsOf = ({ since, buffer }: OpenRows) => [
  since,
  ...ESTIMATE.map((name) => buffer[name]),
  buffer.version,
  ...buffer.baselines,
];

export function saveRows(open: OpenRows): Columns {
  const rows = open.where(() => true);
  const examples = rows.map((row) => open.exampleAt(row));
  const labels: string[] = [];
  const numbers = new Float64Array(rows.length * (2 + (examples[0]?.features.length ?? 0)));
  let at = 0;
  for (const { id, origin, destination, originZone, destinationZone, time, sequence, features } of examples) {
    labels.push(id, origin, destination, originZone, destinationZone);
    numbers[at++] = time;
    numbers[at++] = sequence ?? Number.NaN;
    for (let index = 0; index < features.length; index++) numbers[at++] = features[index];
  }
  const said = columnsOf(open).map((column) => {
    const values = new Float64Array(rows.length);
    for (let index = 0; index < rows.length; index++) values[index] = column[rows[index]];
    return values;
  });
  return { format: FORMAT, labels, numbers, said };
}

/** Empty, or with the saved examples in its first rows. */
export function openRows(settings: PipelineSettings, saved?: SavedRows): OpenRows {
  const open = new OpenRows(settings);
  if (saved === undefined) return open;
  const { examples, said } = saved.format === undefined ? readRecords(saved) : readColumns(saved);
  open.reserve(examples.length);
  for (const example of examples) open.add(example);
  for (const [index, column] of columnsOf(open).entries()) column.set(said[index] ?? []);
  return open;
}

function readColumns({ format, labels, numbers, said }: Columns) {
  if (format > FORMAT) {
    const message = `The snapshot's open examples are in format ${format}, and this tripcast reads up to ${FORMAT}.`;
    throw new TripcastError('state', `${message} Use the release that wrote it, or a later one.`);
  }
  const width = numbers.length / said[0].length;
  const examples = Array.from(said[0], (_, index): Example => {
    const [id, origin, destination, originZone, destinationZone] = labels.slice(5 * index, 5 * index + 5);
    const [time, stored, ...features] = numbers.subarray(index * width, (index + 1) * width);
    const sequence = Number.isNaN(stored) ? null : stored;
    return { type: 'Example', id, time, sequence, origin, destination, originZone, destinationZone, features };
  });
  return { examples, said };
}

function readRecords({ open }: Records) {
  const rows = open.map(({ since, estimate, version, baselines }) => [
    since,
    ...ESTIMATE.map((name) => estimate[name]),
    version,
    ...baselines,
  ]);
  const said = (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]));
  return { examples: open.map(({ example }) => example), said };
}
