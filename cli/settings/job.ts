import type { JobOptions } from '../../pipeline/job.ts';
import { eventOptionsOf, eventSettings } from './feed.ts';
import { givenEnrichment, inputOptionsOf, inputSettings } from './input.ts';
import { givenLearning, learningSettings } from './learning.ts';
import { toggle, type Values } from './setting.ts';

/** What `run` and `backtest` share. */
export const jobSettings = {
  ...inputSettings,
  ...eventSettings,
  ...learningSettings,
  hideDestination: toggle("tell each trip's destination only at its end, as a docked system does"),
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
  return { ...input, ...givenLearning(values), fromModel: values.fromModel, hideDestination: values.hideDestination };
}
