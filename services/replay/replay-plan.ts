import { basename } from 'node:path';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import type { History } from '../../lib/input/history.ts';
import type { ReplayEntry, ReplaySource } from '../../schemas/internal/records.ts';

const READING_STEP_MS = 1000;
const ELSEWHERE = 'use another pipeline with --name';

/** What reading the files must know of earlier replays. */
export function inputAfter(replays: readonly ReplayEntry[]): { skipDigests: string[]; startTime?: number } {
  const finished = replays.filter((replay) => replay.finished);
  const last = finished.at(-1);
  const skipDigests = finished.flatMap(({ sources }) => sources.map(({ digest }) => digest));
  return last ? { skipDigests, startTime: last.time + READING_STEP_MS } : { skipDigests };
}

/** Whether the entry is of these very files, read the same way. */
export function isReplayOf({ sources, rows }: ReplayEntry, history: Pick<History, 'sources' | 'count'>): boolean {
  const describe = (all: readonly ReplaySource[]): string =>
    all.map(({ digest, rows, firstTime, lastTime }) => [digest, rows, firstTime, lastTime]).join();
  return rows === history.count && describe(sources) === describe(history.sources);
}

/** Refuses a history that cannot follow the pipeline's last replay. */
export function checkFollows(name: string, last: ReplayEntry | undefined, history: History): void {
  if (!last) return;
  if (!last.finished) throw unfinished(name, last);
  const older = history.sources.find(({ rows, firstTime }) => rows > 0 && firstTime < last.time);
  if (!older) return;
  const [begins, reached] = [older.firstTime, last.time].map((time) => new Date(time).toISOString());
  throw new TripcastError(
    'input',
    `${older.name} begins at ${begins}, but pipeline "${name}" has reached ${reached}. Replay files oldest first, and overlapping ones together, or ${ELSEWHERE}.`,
  );
}

export function unfinished(name: string, { sources }: ReplayEntry): TripcastError {
  const files = sources.map((source) => basename(source.name)).join(', ');
  return new TripcastError(
    'state',
    `A replay of ${files} into pipeline "${name}" is unfinished. Run it again with the same files, order and flags, or ${ELSEWHERE}.`,
  );
}
