import type { Reference } from '../../schemas/reference.ts';
import type { FeatureColumn } from '../core/settings/pipeline-settings.ts';

/** What `--column ROLE=NAME` can name. */
export const COLUMN_ROLES = [
  'start',
  'start-clock',
  'end',
  'end-clock',
  'duration',
  'origin',
  'origin-name',
  'origin-zone',
  'origin-latitude',
  'origin-longitude',
  'destination',
  'destination-name',
  'destination-zone',
  'destination-latitude',
  'destination-longitude',
  'route',
  'rider',
  'vehicle',
  'id',
  'time',
  'event',
  'station',
  'station-name',
  'latitude',
  'longitude',
  'valid-from',
  'route-distance',
  'route-duration',
] as const;
export type ColumnRole = (typeof COLUMN_ROLES)[number];

export const DURATION_UNITS = ['seconds', 'minutes', 'hours', 'milliseconds'] as const;

export interface InputOptions {
  /** Of timestamps that carry no offset. */
  readonly timezone: string;
  /** The column that readings predict; null for trips. */
  readonly target: string | null;
  readonly features?: readonly string[];
  /** Columns whose numbers are names. They are features too. */
  readonly categorical?: readonly string[];
  /** The columns that the pipeline or the model has already. A personal one that is a number there stays one. */
  readonly fixedColumns?: readonly FeatureColumn[];
  /** The column that tells the machines of a stream of readings apart. It is a category too. */
  readonly series?: string;
  readonly dateOrder?: 'dmy' | 'mdy';
  readonly durationUnit?: (typeof DURATION_UNITS)[number];
  /** An empty name says that no column has the role. */
  readonly columns?: Readonly<Partial<Record<ColumnRole, string>>>;
  /** In a feed of separate events: the values of `event` that start a trip, and that end one. */
  readonly startEvents?: readonly string[];
  readonly endEvents?: readonly string[];
  /** All must hold for a record or row to be taken: PATH=VALUE, PATH!=VALUE or, for files, SQL. */
  readonly where?: readonly string[];
  /** A topic is read too, so a column that no file has may be a field of its records. */
  readonly hasFeed?: boolean;
  readonly sheet?: string;
  /** The code page of text that is not UTF-8 or UTF-16. */
  readonly encoding?: string;
  /** Holds for the files that it splits into columns. */
  readonly delimiter?: string;
  /** What stands for a missing value, beside the usual words. A number or `none` turns the search for markers off. */
  readonly missing?: readonly string[];
  readonly rejectsFile?: string;
  /** Files that the caller will write. One that turns out to be an input, as in a folder, is refused. */
  readonly outputs?: readonly string[];
  readonly maxUnpackedBytes?: number;
  /** False where `rows()` will never be asked for ids. Not reading them saves about 20% of a backtest with `sgd`. */
  readonly ids?: boolean;
  /** The rows are only to be predicted: they need no outcome, and stay in the order given, repeats included. */
  readonly predicting?: boolean;
  /** Readings that are only to be predicted need their times too. */
  readonly readsClock?: boolean;
  /** Files that were already replayed. They are left out, with a note. */
  readonly skipDigests?: readonly string[];
  /** The time of the first reading, where readings have no time column. */
  readonly startTime?: number;
  readonly signal?: AbortSignal;
}

export interface ReferenceFiles {
  /** Each `FILE`, or `FILE@DATE` for a table that holds from that day on. */
  readonly stations?: readonly string[];
  readonly routes?: readonly string[];
  readonly zones?: string;
  readonly zoneName?: string;
  readonly zoneId?: string;
  readonly zoneFilter?: string;
  /** A model file's own. It stands in for each kind of table that no file gives. */
  readonly known?: Partial<Reference>;
}
