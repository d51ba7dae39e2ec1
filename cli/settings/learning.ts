import { TripcastError } from '../../lib/errors/tripcast-error.ts';
import { DEFAULT_SETTINGS, type LearningSettings, MODEL_NAMES } from '../../lib/settings/pipeline-settings.ts';
import { SETTING_LIMITS } from '../../lib/settings/setting-limits.ts';
import { choice, number, text, type Values } from './setting.ts';

// These have no default of their own: a flag that is left out must not contradict a pipeline's stored settings.
const usually = (key: keyof LearningSettings): string => `(default: ${DEFAULT_SETTINGS[key]})`;

export const learningSettings = {
  model: choice(MODEL_NAMES, `what is served ${usually('model')}`),
  coverage: number('SHARE', `share of outcomes inside the interval ${usually('coverage')}`, SETTING_LIMITS.coverage),
  minDuration: number(
    'SECONDS',
    `shorter trips are not learned or scored ${usually('minDurationSeconds')}`,
    SETTING_LIMITS.minDurationSeconds,
  ),
  maxDuration: number(
    'SECONDS',
    `longer trips are not learned or scored ${usually('maxDurationSeconds')}`,
    SETTING_LIMITS.maxDurationSeconds,
  ),
  expiry: number(
    'SECONDS',
    `event time after which a start with no end is given up ${usually('expirySeconds')}`,
    SETTING_LIMITS.expirySeconds,
  ),
  evaluationWindow: number(
    'N',
    `finished examples in a full-batch evaluation ${usually('evaluationWindow')}`,
    SETTING_LIMITS.evaluationWindow,
  ),
  fromModel: text('FILE', 'start warm from an exported model'),
};

/** Only what the user gave. */
export function givenLearning(values: Values<typeof learningSettings>): Partial<LearningSettings> {
  const { minDuration = DEFAULT_SETTINGS.minDurationSeconds, maxDuration = DEFAULT_SETTINGS.maxDurationSeconds } =
    values;
  if (minDuration >= maxDuration) {
    throw new TripcastError('usage', `--min-duration (${minDuration}) must be below --max-duration (${maxDuration}).`);
  }
  const all: Partial<LearningSettings> = {
    model: values.model,
    coverage: values.coverage,
    minDurationSeconds: values.minDuration,
    maxDurationSeconds: values.maxDuration,
    expirySeconds: values.expiry,
    evaluationWindow: values.evaluationWindow,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}
