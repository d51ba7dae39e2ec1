// The package root. Each function loads what it needs when it is called, so importing this costs and starts nothing.
import type { BacktestOptions, BacktestReport } from '../pipeline/backtest.ts';
import type { Connection, ConnectOptions } from './connection.ts';
import type { FollowedModel, FollowOptions, Model } from './model.ts';

export { type ErrorCode, TripcastError } from '../lib/base/errors/tripcast-error.ts';
export type { PipelineSettings } from '../lib/core/settings/pipeline-settings.ts';
export type { Reference, Route, Station, Zone } from '../schemas/reference.ts';
export type { Prediction, Reject, ScoredOutcome, VersionInfo } from '../schemas/results.ts';
export type { KafkaAccess, ReadOptions } from './connection.ts';
export type { EventInput, PlaceInput, RouteInput, StationInput, TimeInput } from './inputs.ts';
export type { Answer, Question } from './model.ts';
export type { BacktestOptions, BacktestReport, Connection, ConnectOptions, FollowedModel, FollowOptions, Model };

/** Opens a pipeline in Kafka, to publish events and read results. */
export async function connect(options: ConnectOptions): Promise<Connection> {
  return (await import('./kafka-connection.ts')).openConnection(options);
}

/** Loads a file made by `models export` or `backtest --save-model`. */
export async function loadModel(path: string): Promise<Model> {
  return (await import('./local-model.ts')).modelInFile(path);
}

/** Predicts in this process, always with the version that the pipeline serves. */
export async function followModel(options: FollowOptions): Promise<FollowedModel> {
  return (await import('./followed-model.ts')).followServing(options);
}

/** Runs the production pipeline over files at full speed, with no Kafka or Redis. */
export async function backtest(
  files: string | readonly string[],
  options: BacktestOptions = {},
): Promise<BacktestReport> {
  return (await import('../pipeline/backtest.ts')).backtest([files].flat(), options);
}
