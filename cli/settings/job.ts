import type { JobOptions } from '../../pipeline/job.ts';
import { eventOptionsOf, eventSettings } from './feed.ts';
import { givenEnrichment, inputOptionsOf, inputSettings } from './input.ts';
import { givenLearning, learningSettings } from './learning.ts';
import { number, toggle, type Values } from './setting.ts';

/** What `run` and `backtest` share. */
export const jobSettings = {
  ...inputSettings,
  ...eventSettings,
  ...learningSettings,
  hideDestination: toggle("tell each trip's destination only at its end, as a docked system does"),
  outcomeDelay: number('SECONDS', "tell each reading's outcome this much later (default: before the next reading)", {
    min: 0,
  }),
};

export function jobOptionsOf(values: Values<typeof jobSettings>): JobOptions {
  // A time zone that was not given stays unset, so that a model file's can be adopted.
  const input = {
    ...inputOptionsOf(values),
    ...eventOptionsOf(values),
    timezone: undefined,
    ...givenEnrichment(values),
    features: values.feature,
  };
  const { fromModel, hideDestination, outcomeDelay } = values;
  return { ...input, ...givenLearning(values), fromModel, hideDestination, outcomeDelaySeconds: outcomeDelay };
}
