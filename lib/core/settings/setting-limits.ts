import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { MODEL_NAMES, onlineModelOf } from '../models/model-table.ts';
import { streamKindOf } from './model-settings.ts';
import type { LearningSettings, PipelineSettings } from './pipeline-settings.ts';

type NumberSetting = Exclude<keyof LearningSettings, 'model'>;

const YEAR_SECONDS = 366 * 86_400;

export const SETTING_LIMITS: Readonly<Record<NumberSetting, { min: number; max: number; whole?: boolean }>> = {
  coverage: { min: 0.5, max: 0.99 },
  minDurationSeconds: { min: 1, max: YEAR_SECONDS },
  maxDurationSeconds: { min: 1, max: YEAR_SECONDS },
  expirySeconds: { min: 1, max: YEAR_SECONDS },
  evaluationWindow: { min: 100, max: 1_000_000, whole: true },
  versionIntervalSeconds: { min: 1, max: YEAR_SECONDS },
};

/** For callers of the library, whose values no flag has checked. */
export function checkSettingValues(settings: PipelineSettings): void {
  const refuse = (key: keyof LearningSettings, takes: string): never => {
    throw new TripcastError('usage', `${key} takes ${takes}, not ${JSON.stringify(settings[key])}.`);
  };
  if (!MODEL_NAMES.includes(settings.model)) refuse('model', `one of ${MODEL_NAMES.join(', ')}`);
  onlineModelOf(settings.model, streamKindOf(settings));
  for (const key of Object.keys(SETTING_LIMITS) as NumberSetting[]) {
    const { min, max, whole } = SETTING_LIMITS[key];
    const value = key === 'versionIntervalSeconds' ? (settings[key] ?? min) : settings[key];
    const fits = (whole ? Number.isInteger(value) : Number.isFinite(value)) && value >= min && value <= max;
    if (!fits) refuse(key, `a ${whole ? 'whole ' : ''}number from ${min} to ${max}`);
  }
  checkDurationOrder(settings);
}

/** `names` are the caller's words for the two limits. */
export function checkDurationOrder(
  { minDurationSeconds, maxDurationSeconds }: Pick<LearningSettings, 'minDurationSeconds' | 'maxDurationSeconds'>,
  names = { min: 'minDurationSeconds', max: 'maxDurationSeconds' },
): void {
  if (minDurationSeconds < maxDurationSeconds) return;
  throw new TripcastError(
    'usage',
    `${names.min} (${minDurationSeconds}) must be below ${names.max} (${maxDurationSeconds}).`,
  );
}
