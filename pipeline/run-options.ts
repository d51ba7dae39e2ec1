import type { HttpOptions } from '../lib/stream/observability/listen.ts';
import type { Logger } from '../lib/stream/observability/logger.ts';
import type { BacktestReport } from './report.ts';

/** What `run` takes, embedded or on Kafka. */
export interface RunOptions {
  readonly name: string;
  readonly http: HttpOptions;
  readonly logger: Logger;
  /** Event seconds per second; by default a pace that is good to watch. */
  readonly speed?: number;
  /** Stop once all input is processed, rather than serve on. */
  readonly exit: boolean;
  readonly signal: AbortSignal;
  onOpened(input: { readonly notes: readonly string[]; readonly warnings: readonly string[] }): void;
  onListening(url: string): void;
  onProgress(rows: number, total: number): void;
  /** All input is processed. On Kafka there is a report only on exit, and only if this process was the trainer. */
  onFinished(report: BacktestReport | null): void;
}
