import type { LaunchContext } from './programs.ts';
import type { ServerName, StackState } from './stack-state.ts';

/** A way to run the local Kafka and Redis. `folder` tells one stack from another. */
export interface Engine {
  running(folder: string, state: StackState): Promise<ServerName[]>;
  /** Starts what is not running. */
  up(folder: string, state: StackState, context: LaunchContext): Promise<void>;
  down(folder: string, state: StackState, wipe: boolean): Promise<void>;
}
