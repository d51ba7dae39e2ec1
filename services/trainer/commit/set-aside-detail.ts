import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { ExampleLabels, Outcome } from '../../../schemas/examples.ts';
import type { SetAsideReason } from '../core/trainer-listener.ts';

/** What a reject of the trainer's says: the event, the cause, and the setting that decides it. */
export function setAsideDetail(
  reason: SetAsideReason,
  item: ExampleLabels | Outcome,
  settings: PipelineSettings,
): string {
  const when = new Date(item.time).toISOString();
  const value = item.type === 'Outcome' && item.value !== null ? `, with the value ${item.value}` : '';
  const event = `the ${item.type === 'Example' ? 'start' : 'end'} at ${when}${value}`;
  return `The trainer set aside ${event}. ${causeOf(reason, settings)}`;
}

function causeOf(reason: SetAsideReason, settings: PipelineSettings): string {
  const window = `in time; --expiry is ${settings.expirySeconds} s`;
  switch (reason) {
    case 'repeated_start':
      return 'A start with this id came before.';
    case 'repeated_end':
      return 'An end with this id came before.';
    case 'end_without_start':
      return `No start with this id came ${window}.`;
    case 'expired':
      return `No end with this id came ${window}.`;
    case 'end_before_start':
      return 'It is dated before its start.';
    case 'duration_out_of_range':
      return `Only trips of ${settings.minDurationSeconds} to ${settings.maxDurationSeconds} s are learned; see --min-duration and --max-duration.`;
    case 'other_destination':
      return 'The trip ended elsewhere than its start declared, so its prediction is not scored.';
  }
}
