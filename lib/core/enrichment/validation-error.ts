import { isNowhere, type PipelineEvent, streamOfEvent } from '../../../schemas/events.ts';
import { type EnrichmentSettings, streamKindOf } from '../settings/model-settings.ts';

export interface ValidationError {
  readonly reason: 'wrong_stream' | 'missing_id' | 'impossible_time' | 'missing_place' | 'no_values' | 'not_finite';
  readonly detail: string;
}

const LAST_TIME = Date.UTC(9999, 0, 1);
const NO_ORIGIN: ValidationError = {
  reason: 'missing_place',
  detail: 'Give the origin a station, a zone or coordinates.',
};

/** Why a decoded event makes no sense in this pipeline, or null if it does. */
export function validationErrorOf(event: PipelineEvent, settings: EnrichmentSettings): ValidationError | null {
  const stream = streamKindOf(settings);
  if (streamOfEvent(event) !== stream) {
    const takes = { trips: 'trips', readings: `readings that predict ${settings.target}` }[stream];
    return { reason: 'wrong_stream', detail: `This pipeline takes ${takes}. Send a ${event.type} to another --name.` };
  }
  // A file's rows were vetted as they were read, and production must take the same ones as a backtest.
  if (event.sequence !== null) return null;
  if (event.id === '') return { reason: 'missing_id', detail: 'Give each event an id: it ties an end to its start.' };
  const impossible = impossibleTime(event.time);
  if (impossible !== null) return impossible;
  switch (event.type) {
    case 'TripStarted':
      return isNowhere(event.origin) ? NO_ORIGIN : null;
    case 'TripFinished':
      return isNowhere(event.origin)
        ? NO_ORIGIN
        : (impossibleTime(event.endTime) ?? notFinite(event.durationSeconds ?? 0));
    case 'Reading': {
      const names = settings.features.map(({ name }) => name);
      if (names.some((name) => Object.hasOwn(event.values, name))) return null;
      const fix = names.length > 0 ? `Send some of ${names.join(', ')}, or start` : 'Start';
      return {
        reason: 'no_values',
        detail: `The reading has none of the pipeline's columns. ${fix} another pipeline with --feature for each.`,
      };
    }
    case 'TripEnded':
      return notFinite(event.durationSeconds ?? 0);
    case 'ReadingOutcome':
      return notFinite(event.value);
  }
}

function notFinite(value: number): ValidationError | null {
  return Number.isFinite(value) ? null : { reason: 'not_finite', detail: `An outcome of ${value} cannot be learned.` };
}

function impossibleTime(time: number): ValidationError | null {
  if (time >= 0 && time < LAST_TIME) return null;
  return { reason: 'impossible_time', detail: `The time ${time} is not milliseconds since 1970.` };
}
