import type { Logger } from 'pino';
import type { HttpOptions } from '../lib/observability/listen.ts';

/** What `run` takes, embedded or on Kafka. */
export interface RunOptions {
  readonly name: string;
  readonly http: HttpOptions;
  readonly logger: Logger;
  /** Event seconds per second. */
  readonly speed: number;
  /** Stop once all input is processed, rather than serve on. */
  readonly exit: boolean;
  readonly signal: AbortSignal;
  onListening(url: string): void;
  onProgress(rows: number, total: number): void;
}
