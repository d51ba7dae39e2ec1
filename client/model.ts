import type { PipelineSettings } from '../lib/core/settings/pipeline-settings.ts';
import type { Reference } from '../schemas/reference.ts';
import type { Prediction, VersionInfo } from '../schemas/results.ts';
import type { KafkaAccess } from './connection.ts';
import type { TimeInput, TripInput, ValuesInput } from './inputs.ts';

interface UnderWayInput {
  /** Seconds since the start, which is that long ago unless `time` is given. The answer is the whole duration, given that. */
  readonly elapsed?: number | null;
}

/** A trip or a reading. `time` is now unless it is given. With `explain`, the answer has `contributions`. */
export type Question = { readonly id?: string | number; readonly time?: TimeInput; readonly explain?: boolean } & (
  | (TripInput & UnderWayInput)
  | { readonly values: ValuesInput }
);

export interface Answer extends Prediction {
  /** With `elapsed`: the seconds still to go. */
  readonly remaining?: number;
  /** Such as a place that is not known, or a column that is missing. */
  readonly warnings?: readonly string[];
  /** `typical`, and what each feature adds to that, in the prediction's own unit. They add up to the prediction. */
  readonly contributions?: Readonly<Record<string, number>>;
}

export interface Model {
  readonly settings: PipelineSettings;
  /** Of the version that answers now. */
  readonly info: VersionInfo;
  /** The numbers that the predictions topic and HTTP give for the same version. */
  predict(question: Question): Answer;
}

export interface FollowOptions {
  /** A redis://, rediss:// or redis+sentinel:// URL. */
  readonly redis: string;
  /** A PEM file of authorities to trust for rediss://. */
  readonly redisCa?: string;
  /** The pipeline; `tripcast` unless given. */
  readonly name?: string;
  /** To follow the pipeline's stations, routes and zones too. */
  readonly kafka?: KafkaAccess;
  readonly schemaRegistry?: string;
  /** Stations, routes and zones of the caller's own. With neither these nor `kafka`, places need coordinates. */
  readonly reference?: Partial<Reference>;
  /** How long to wait for a first version; 10 unless given. */
  readonly waitSeconds?: number;
  /** Told of an outage, during which the last version answers. By default a process warning. */
  onWarning?(message: string): void;
}

export interface FollowedModel extends Model {
  /** A retained version, which stays as it is: to reproduce a prediction that names it. */
  at(version: number): Promise<Model>;
  /** Stops following. The last version still answers. */
  close(): Promise<void>;
}
