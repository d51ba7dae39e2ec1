import type { Settings, Values } from './settings/setting.ts';

export interface Call<S extends Settings> {
  readonly operands: readonly string[];
  readonly settings: Values<S>;
  /** Aborted by the first SIGINT or SIGTERM. A second one ends the process at once. */
  readonly signal: AbortSignal;
}

export interface Command<S extends Settings = Settings> {
  /** Such as `<FILE...>` or `[VERSION]`. */
  readonly operands?: string;
  /** Whole command lines, shown in help. */
  readonly examples: readonly string[];
  readonly settings: S;
  /** True for a service, to which a signal is the ordinary way to stop: it then exits with status 0. */
  readonly runsUntilStopped?: boolean;
  /** The process exits when this settles. */
  run(call: Call<S>): Promise<void>;
}

export function defineCommand<const S extends Settings>(command: Command<S>): Command<S> {
  return command;
}
