import { splitNames } from '../../base/text/split-names.ts';
import { DEFAULT_SETTINGS, type EnrichmentSettings } from '../../core/settings/pipeline-settings.ts';
import { withSeries } from '../../core/settings/series-column.ts';
import type { InputOptions } from '../input-options.ts';
import { type Condition, parseCondition } from '../rows/conditions.ts';

/** How the records of a topic are read, live or from a dump. */
export interface RecordOptions
  extends Pick<
    InputOptions,
    'timezone' | 'target' | 'columns' | 'dateOrder' | 'durationUnit' | 'missing' | 'startEvents' | 'endEvents'
  > {
  readonly where?: readonly Condition[];
  readonly features: readonly {
    readonly name: string;
    readonly kind?: 'number' | 'category';
    readonly series?: true;
  }[];
  /** A trip carries all its fields as attributes, since another service may yet choose features among them. */
  readonly passesAll?: boolean;
}

/** What the user gave. */
export type FeedOptions = Partial<InputOptions>;

/** `stored` are the settings that a pipeline has fixed, which hold wherever the user gave none. */
export function recordOptionsOf(given: FeedOptions, stored: Partial<EnrichmentSettings> = {}): RecordOptions {
  const categories = splitNames(given.categorical ?? []).map((name) => ({ name, kind: 'category' as const }));
  const named = [
    ...splitNames(given.features ?? []).map((name) => ({ name })),
    ...categories,
    ...withSeries([], given.series),
  ];
  return {
    ...given,
    where: given.where?.map(parseCondition),
    timezone: given.timezone ?? stored.timezone ?? DEFAULT_SETTINGS.timezone,
    target: given.target ?? stored.target ?? null,
    features: stored.features ?? named,
  };
}

/** What a record has apart from its value. */
export interface RecordContext {
  /** Tells the record from all others, for a finished trip or a reading that has no id. */
  readonly reference: string;
  /** When Kafka got it, in milliseconds since 1970. */
  readonly timestamp?: number;
  readonly key?: string | null;
  /** Of its Avro schema. */
  readonly schemaName?: string;
  header?(name: string): string | null;
}
