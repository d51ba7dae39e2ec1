import { withPersonalCategories } from '../../lib/core/features/personal-columns.ts';
import { streamKindOf } from '../../lib/core/settings/model-settings.ts';
import type { FeatureColumn } from '../../lib/core/settings/pipeline-settings.ts';
import { withSeries } from '../../lib/core/settings/series-column.ts';
import type { Logger } from '../../lib/stream/observability/logger.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { claimSettings, ENRICHMENT_DEFAULTS, type StoredSettings } from '../../lib/stream/topics/stored-settings.ts';
import { readWishedColumns } from '../../lib/stream/topics/wished-columns.ts';
import { type Attributes, isStart, type PipelineEvent, streamOfEvent } from '../../schemas/events.ts';
import { isText, shownNames, valuesOf } from './column-watch.ts';

export type FixedEnrichment = Pick<StoredSettings, keyof typeof ENRICHMENT_DEFAULTS>;

/** A column that fewer of the first readings have is taken for a stray record's. */
const LEAST_SHARE = 0.1;

/** Null until every setting that shapes examples is fixed. */
export function fixedEnrichment(stored: Partial<StoredSettings>): FixedEnrichment | null {
  return Object.keys(ENRICHMENT_DEFAULTS).every((key) => key in stored) ? (stored as StoredSettings) : null;
}

/**
 * Where no replay has fixed the settings, the first live events of the right kind do, with defaults and with their own
 * columns. Until such an event comes, this changes nothing: a stray record must not set a pipeline up for life.
 */
export async function fixSettingsBy(
  pipeline: Pipeline,
  stored: Partial<StoredSettings>,
  events: readonly PipelineEvent[],
  logger: Logger,
): Promise<Partial<StoredSettings>> {
  const target = stored.target ?? null;
  const stream = streamKindOf({ target });
  const own = events.filter((event) => streamOfEvent(event) === stream);
  if (own.length === 0) return stored;
  if (stored.features !== undefined) return claimSettings(pipeline, {}, ENRICHMENT_DEFAULTS);

  const wished = await readWishedColumns(pipeline);
  const rows = own.filter(isStart).map(valuesOf);
  const takesEveryColumn = { trips: false, readings: wished.features.length === 0 }[stream];
  const found = takesEveryColumn ? usualColumns(rows, target) : wished.features;
  const names = [...new Set([...found, ...wished.categorical])].filter((name) => name !== target);
  if (takesEveryColumn ? found.length === 0 : names.length > 0 && rows.length === 0) return stored;
  const columns = names.map((name) => columnOf(name, rows, wished.categorical));
  const series = wished.series === target ? undefined : wished.series;
  const features = stream === 'trips' ? withPersonalCategories(columns) : withSeries(columns, series);
  const fixed = await claimSettings(pipeline, {}, { ...ENRICHMENT_DEFAULTS, features });
  if (takesEveryColumn) {
    const by = rows.length === 1 ? 'Its first reading' : `Its first ${rows.length} readings`;
    const fix = `If they are wrong, run "tripcast pipeline delete" and start again with --feature and --categorical.`;
    logger.warn(`Pipeline "${pipeline.name}": ${by} fixed its columns for good: ${shownNames(fixed.features)}. ${fix}`);
  }
  return fixed;
}

function usualColumns(rows: readonly Attributes[], target: string | null): string[] {
  const counts = new Map<string, number>();
  for (const name of rows.flatMap(Object.keys)) if (name !== target) counts.set(name, (counts.get(name) ?? 0) + 1);
  const most = [...counts.values()].reduce((a, b) => Math.max(a, b), 0);
  return [...counts].filter(([, count]) => count >= LEAST_SHARE * most).map(([name]) => name);
}

function columnOf(name: string, rows: readonly Attributes[], categorical: readonly string[]): FeatureColumn {
  const values = rows.flatMap((row) => (Object.hasOwn(row, name) ? (row[name] ?? []) : []));
  const isCategory = categorical.includes(name) || 2 * values.filter(isText).length > values.length;
  return { name, kind: isCategory ? 'category' : 'number' };
}
