import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { startBlend } from './boosting/blend-share.ts';
import { startRefits } from './boosting/refits.ts';
import type { IntervalState } from './intervals/intervals.ts';
import type { Learner, ModelParameters } from './model.ts';
import { type LearnerState, ModelLearner } from './model-learner.ts';
import { startLinear } from './readings/linear-learner.ts';
import { checkFormat, type Head, headOf, intervalsOf, MODEL_FORMAT, treesOf } from './stored-parts.ts';
import { intervalsFor, treeViewFor } from './stream-kind.ts';
import { startLine } from './trips/distance-line.ts';
import { startPace } from './trips/pace-learner.ts';

/** Starts cold, warm `from` a version's parameters, or from a `state` that `save` gave, which it then owns. */
export function createLearner(
  settings: PipelineSettings,
  start: { from?: ModelParameters; state?: unknown } = {},
): Learner {
  const state = (start.state as LearnerState | undefined) ?? startState(settings, start.from);
  checkFormat(state.format);
  return new ModelLearner(settings, state);
}

function startState(settings: PipelineSettings, from?: ModelParameters): LearnerState {
  const head = from && headOf(settings, from);
  const hasTrees = settings.model === 'trees' || settings.model === 'blend';
  const trees = head ? treesOf(head, from) : null;
  const blend = settings.model === 'blend' ? startBlend(head?.trees?.share) : null;
  return {
    format: MODEL_FORMAT,
    online: startOnline(settings, head, from),
    boosting: hasTrees ? { refits: startRefits(treeViewFor(settings), trees), blend } : null,
    intervals: startIntervals(settings, head, from),
  };
}

function startOnline(settings: PipelineSettings, head?: Head, from?: ModelParameters): LearnerState['online'] {
  if (settings.target !== null)
    return { linear: startLinear(settings, head?.linear, from?.arrays.levels as Float64Array) };
  const onLine = settings.model === 'line' || settings.model === 'trees';
  if (from && !(onLine ? head?.line : head?.pace)) {
    const message = `A ${from.model} model cannot start a ${settings.model} model. Use --model ${from.model}.`;
    throw new TripcastError('settings', message);
  }
  return onLine
    ? { line: startLine(head?.line) }
    : { pace: startPace(settings, head?.pace, from?.arrays.crosses as Int32Array) };
}

/** Margins learned for another coverage are of no use. */
function startIntervals(settings: PipelineSettings, head?: Head, from?: ModelParameters): IntervalState {
  const fresh = intervalsFor(settings).start();
  if (!head || !from) return fresh;
  const warm = intervalsOf(head, from);
  return { ...warm, margins: head.intervals.coverage === settings.coverage ? warm.margins.slice() : fresh.margins };
}
