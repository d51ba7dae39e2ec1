import type { SettingsClaim } from '../../../schemas/internal/records.ts';
import type { Zone } from '../../../schemas/reference.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { ModelParameters } from '../../core/models/model.ts';
import { DEFAULT_SETTINGS, type FeatureColumn, type PipelineSettings } from '../../core/settings/pipeline-settings.ts';
import { readAll } from '../kafka/read-log.ts';
import { attachmentOf, storeAttachment } from './attachments.ts';
import { decodeOwn, type Pipeline } from './pipeline.ts';

export interface StoredSettings extends PipelineSettings {
  /** The digests of attachments, or null for none. */
  readonly zones: string | null;
  readonly startingModel: string | null;
}

/** What a process was told by its user. Whatever is left out, it adopts from the pipeline. */
export interface GivenSettings extends Partial<PipelineSettings> {
  readonly zones?: readonly Zone[];
  readonly startingModel?: ModelParameters;
}

const { target, timezone, features, ...learning } = DEFAULT_SETTINGS;
export const ENRICHMENT_DEFAULTS = { target, timezone, features, zones: null } as const;
export const STORED_DEFAULTS: StoredSettings = { ...ENRICHMENT_DEFAULTS, ...learning, startingModel: null };

const FLAGS: Readonly<Record<string, string>> = {
  features: '--feature',
  startingModel: '--from-model',
  minDurationSeconds: '--min-duration',
  maxDurationSeconds: '--max-duration',
  expirySeconds: '--expiry',
  evaluationWindow: '--evaluation-window',
  versionIntervalSeconds: '--version-interval',
};

/** The settings fixed so far. Each is fixed by the first process that claims it, for the pipeline's life. */
export async function readSettings({ cluster, topics, codecs }: Pipeline): Promise<Partial<StoredSettings>> {
  let stored: SettingsClaim['given'] = {};
  for (const record of await readAll(cluster, { topic: topics.settings, partition: 0 })) {
    const { given, defaults } = decodeOwn(codecs.claims, topics.settings, record);
    if (Object.entries(given).every(([key, json]) => (stored[key] ?? json) === json)) {
      stored = { ...defaults, ...given, ...stored };
    }
  }
  return Object.fromEntries(Object.entries(stored).map(([key, json]) => [key, JSON.parse(json)]));
}

/** Fixes `given`, and `defaults` where nothing is set yet. Refuses what contradicts the pipeline, and changes nothing. */
export async function claimSettings<Defaults extends Partial<StoredSettings> = Record<never, never>>(
  pipeline: Pipeline,
  { zones, startingModel, ...plain }: GivenSettings,
  defaults?: Defaults,
): Promise<Partial<StoredSettings> & Pick<StoredSettings, keyof Defaults & keyof StoredSettings>> {
  const attachments = Object.entries({ zones, startingModel }).flatMap(([key, content]) =>
    content === undefined ? [] : [{ key, ...attachmentOf(content) }],
  );
  const given = asJson({ ...plain, ...Object.fromEntries(attachments.map(({ key, digest }) => [key, digest])) });
  const claim = { given, defaults: asJson(defaults ?? {}) };
  let stored = await readAgreeing(pipeline, given);
  if (Object.keys({ ...given, ...defaults }).some((key) => !(key in stored))) {
    for (const attachment of attachments) if (!(attachment.key in stored)) await storeAttachment(pipeline, attachment);
    const records = [{ key: null, value: pipeline.codecs.claims.encode(claim) }];
    await pipeline.publisher.publish([{ topic: pipeline.topics.settings, partition: 0, records }]);
    // Another process may have been quicker.
    stored = await readAgreeing(pipeline, given);
  }
  return stored as StoredSettings;
}

/** Without the attachments' digests, and with the defaults for what is not fixed yet. */
export function pipelineSettingsOf(stored: Partial<StoredSettings>): PipelineSettings {
  const { zones: _zones, startingModel: _startingModel, ...settings } = { ...STORED_DEFAULTS, ...stored };
  return settings;
}

function asJson(settings: object): Record<string, string> {
  const sortKeys = (_key: string, value: unknown): unknown =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value as object).sort()) : value;
  const entries = Object.entries(settings).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, JSON.stringify(value, sortKeys)]));
}

/** The stored settings, after refusing any of `given` that contradicts them. Fixes nothing. */
export function checkSettings(pipeline: Pipeline, given: Partial<PipelineSettings>): Promise<Partial<StoredSettings>> {
  return readAgreeing(pipeline, asJson(given));
}

async function readAgreeing(pipeline: Pipeline, given: SettingsClaim['given']): Promise<Partial<StoredSettings>> {
  const stored = await readSettings(pipeline);
  for (const [key, json] of Object.entries(asJson(stored))) {
    if ((given[key] ?? json) !== json)
      throw contradiction(pipeline.name, key, JSON.parse(json), JSON.parse(given[key]));
  }
  return stored;
}

export function contradiction(name: string, key: string, stored: unknown, given: unknown): TripcastError {
  const flag = FLAGS[key] ?? `--${key}`;
  const show = (value: unknown): string => {
    if (Array.isArray(value) && value.length > 0) return `${flag} ${value.map(showFeature).join(', ')}`;
    if (value === null || Array.isArray(value)) return `no ${flag}`;
    return key === 'zones' || key === 'startingModel'
      ? `${flag} (digest ${String(value).slice(0, 8)})`
      : `${flag} ${value}`;
  };
  const fix = `Leave out ${flag}, or start another pipeline with --name.`;
  return new TripcastError(
    'settings',
    `Pipeline "${name}" was set up with ${show(stored)}, not ${show(given)}. ${fix}`,
  );
}

const showFeature = ({ name, kind }: FeatureColumn): string => (kind === 'category' ? `${name} (text)` : name);
