import type { StreamKind } from '../../../schemas/events.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { AnyModel } from './online-model.ts';
import { linear } from './readings/linear-learner.ts';
import { distanceLine } from './trips/distance-line.ts';
import { pace } from './trips/pace-learner.ts';

/** An online model for each kind of stream that it takes. */
export interface ModelEntry extends Readonly<Partial<Record<StreamKind, AnyModel>>> {
  /** Boosted trees over the online model, which answer `alone` or `blended` with it. */
  readonly trees?: 'alone' | 'blended';
  /** The kinds of stream on which a fading memory of recent outcomes corrects its answers. */
  readonly recent?: readonly StreamKind[];
}

/** Keeps the names as a type, and forgets each model's own. */
const table = <Name extends string>(entries: Record<Name, ModelEntry>) => entries;

/** What `--model` takes. Pipelines and versions store the name, so it never changes. */
export const MODELS = table({
  line: { trips: distanceLine, readings: linear },
  // On trips the memory would gain it 0.5% to 1%, and add a fifth to the CPU time of its backtest.
  sgd: { trips: pace, readings: linear, recent: ['readings'] },
  trees: { trips: distanceLine, readings: linear, trees: 'alone', recent: ['trips', 'readings'] },
  blend: { trips: pace, readings: linear, trees: 'blended', recent: ['trips', 'readings'] },
});

export type ModelName = keyof typeof MODELS;
export const MODEL_NAMES = Object.keys(MODELS) as readonly ModelName[];

export function entryOf(name: ModelName): ModelEntry {
  if (Object.hasOwn(MODELS, name)) return MODELS[name];
  const message = `There is no "${name}" model. Use one of ${MODEL_NAMES.join(', ')}, or the release that has it.`;
  throw new TripcastError('settings', message);
}

export const modelsFor = (stream: StreamKind): ModelName[] => MODEL_NAMES.filter((name) => entryOf(name)[stream]);

export function onlineModelOf(name: ModelName, stream: StreamKind): AnyModel {
  const model = entryOf(name)[stream];
  if (model !== undefined) return model;
  const message = `The ${name} model does not predict ${stream}. Use one of ${modelsFor(stream).join(', ')}.`;
  throw new TripcastError('settings', message);
}

/** Models that share their online model are a family: each can start from what another has learned. */
export function checkSameFamily(from: ModelName, to: ModelName, stream: StreamKind): void {
  const family = MODEL_NAMES.filter((name) => entryOf(name)[stream] === onlineModelOf(from, stream));
  if (from === to || family.includes(to)) return;
  throw new TripcastError(
    'settings',
    `A ${from} model cannot start a ${to} model. Use --model ${family.join(' or ')}.`,
  );
}
