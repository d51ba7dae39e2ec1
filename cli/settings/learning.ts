import { MODEL_NAMES } from '../../lib/core/models/model-table.ts';
import { DEFAULT_SETTINGS, type LearningSettings } from '../../lib/core/settings/pipeline-settings.ts';
import { checkDurationOrder, SETTING_LIMITS } from '../../lib/core/settings/setting-limits.ts';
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
  versionInterval: number(
    'SECONDS',
    'event time after which what was learned is served (default: 300 for trips, 1 for readings)',
    SETTING_LIMITS.versionIntervalSeconds,
  ),
  fromModel: text('FILE', 'start warm from an exported model'),
};

/** Only what the user gave. */
export function givenLearning(values: Partial<Values<typeof learningSettings>>): Partial<LearningSettings> {
  const all: Partial<LearningSettings> = {
    model: values.model,
    coverage: values.coverage,
    minDurationSeconds: values.minDuration,
    maxDurationSeconds: values.maxDuration,
    expirySeconds: values.expiry,
    evaluationWindow: values.evaluationWindow,
    versionIntervalSeconds: values.versionInterval,
  };
  const given = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
  checkDurationOrder({ ...DEFAULT_SETTINGS, ...given }, { min: '--min-duration', max: '--max-duration' });
  return given;
}
