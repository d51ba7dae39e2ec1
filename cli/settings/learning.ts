import { TripcastError } from '../../lib/errors/tripcast-error.ts';
import { DEFAULT_SETTINGS, type LearningSettings, MODEL_NAMES } from '../../lib/settings/pipeline-settings.ts';
import { choice, number, text, type Values } from './setting.ts';

// These have no default of their own: a flag that is left out must not contradict a pipeline's stored settings.
const usually = (key: keyof LearningSettings): string => `(default: ${DEFAULT_SETTINGS[key]})`;

export const learningSettings = {
  model: choice(MODEL_NAMES, `what is served ${usually('model')}`),
  coverage: number('SHARE', `share of outcomes inside the interval ${usually('coverage')}`, { min: 0.5, max: 0.99 }),
  minDuration: number('SECONDS', `shorter trips are not learned or scored ${usually('minDurationSeconds')}`, {
    min: 1,
  }),
  maxDuration: number('SECONDS', `longer trips are not learned or scored ${usually('maxDurationSeconds')}`, { min: 1 }),
  expiry: number('SECONDS', `event time after which a start with no end is given up ${usually('expirySeconds')}`, {
    min: 1,
  }),
  evaluationWindow: number('N', `finished examples in a full-batch evaluation ${usually('evaluationWindow')}`, {
    min: 100,
    max: 1_000_000,
    whole: true,
  }),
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
