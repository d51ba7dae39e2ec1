import { streamKindOf } from '../../lib/core/settings/model-settings.ts';
import type { FeatureColumn } from '../../lib/core/settings/pipeline-settings.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import {
  claimSettings,
  contradiction,
  ENRICHMENT_DEFAULTS,
  type StoredSettings,
} from '../../lib/stream/topics/stored-settings.ts';
import {
  type Attributes,
  isStart,
  type PipelineEvent,
  type StartEvent,
  streamOfEvent,
  type TripFinished,
} from '../../schemas/events.ts';

export type FixedEnrichment = Pick<StoredSettings, keyof typeof ENRICHMENT_DEFAULTS>;

/** Null until every setting that shapes examples is fixed. `featureNames` is the enricher's own --feature. */
export function fixedEnrichment(
  name: string,
  stored: Partial<StoredSettings>,
  featureNames: readonly string[],
): FixedEnrichment | null {
  const names = stored.features?.map((column) => column.name);
  if (names && featureNames.length > 0 && names.toSorted().join() !== featureNames.toSorted().join()) {
    throw contradiction(
      name,
      'features',
      stored.features,
      featureNames.map((feature) => ({ name: feature })),
    );
  }
  return Object.keys(ENRICHMENT_DEFAULTS).every((key) => key in stored) ? (stored as StoredSettings) : null;
}

/**
 * Where no replay has fixed the settings, the first live event of the right kind does, with defaults and with its own
 * columns. Until such an event comes, this changes nothing: a stray record must not set a pipeline up for life.
 */
export async function fixSettingsBy(
  pipeline: Pipeline,
  stored: Partial<StoredSettings>,
  featureNames: readonly string[],
  events: readonly PipelineEvent[],
): Promise<Partial<StoredSettings>> {
  const target = stored.target ?? null;
  const stream = streamKindOf({ target });
  const takesEveryColumn = { trips: false, readings: true }[stream];
  for (const event of events) {
    if (streamOfEvent(event) !== stream) continue;
    const values = isStart(event) ? valuesOf(event) : null;
    const needsColumns = stored.features === undefined && (takesEveryColumn || featureNames.length > 0);
    if (needsColumns && values === null) continue;
    const names = !takesEveryColumn || featureNames.length > 0 ? featureNames : Object.keys(values ?? {});
    const features = names.filter((column) => column !== target).map((column) => columnOf(column, values ?? {}));
    if (needsColumns && takesEveryColumn && features.length === 0) continue;
    return claimSettings(pipeline, {}, { ...ENRICHMENT_DEFAULTS, features });
  }
  return stored;
}

function valuesOf(event: StartEvent | TripFinished): Attributes {
  switch (event.type) {
    case 'TripStarted':
    case 'TripFinished':
      return event.attributes;
    case 'Reading':
      return event.values;
  }
}

function columnOf(name: string, values: Attributes): FeatureColumn {
  const value = Object.hasOwn(values, name) ? values[name] : null;
  return { name, kind: typeof value === 'string' && Number.isNaN(Number(value)) ? 'category' : 'number' };
}
