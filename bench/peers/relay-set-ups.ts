import { peerScript } from './python-environment.ts';

export interface RelaySetUp {
  /** Transactional producers, among which the input partitions are divided. */
  readonly writers: number;
  /** Of one partition in one fetch. */
  readonly fetchBytes: number;
  readonly firstRetryMs: number;
}

const KIB = 1024;

export const THROUGHPUT_SET_UPS: readonly RelaySetUp[] = [1, 4].flatMap((writers) =>
  [128 * KIB, 1024 * KIB].map((fetchBytes) => ({ writers, fetchBytes, firstRetryMs: 1 })),
);

export const LATENCY_SET_UPS: readonly RelaySetUp[] = [
  { writers: 1, fetchBytes: 1024 * KIB, firstRetryMs: 1 },
  { writers: 1, fetchBytes: 1024 * KIB, firstRetryMs: 4 },
  { writers: 4, fetchBytes: 1024 * KIB, firstRetryMs: 2 },
];

/** `topics` are the source, the target, and optionally another target for ends. */
export function relayCommand(setUp: RelaySetUp, broker: string, topics: readonly string[]): string[] {
  return [process.execPath, peerScript('kafka-relay.mjs'), JSON.stringify(setUp), broker, ...topics];
}

export function setUpText({ writers, fetchBytes, firstRetryMs }: RelaySetUp): string {
  return `${writers} producer${writers > 1 ? 's' : ''}, ${fetchBytes / KIB} KiB fetches, retry from ${firstRetryMs} ms`;
}

/** Which is fastest depends on the machine, so each run tries them all. The trials warm up the broker too. */
export async function fastestSetUp(
  setUps: readonly RelaySetUp[],
  msOf: (setUp: RelaySetUp) => Promise<number>,
): Promise<RelaySetUp> {
  // The first trial would otherwise meet a cold broker.
  await msOf(setUps[0]);
  const times: number[] = [];
  for (const setUp of setUps) {
    times.push(await msOf(setUp));
    console.error(`  relay with ${setUpText(setUp)}: ${times.at(-1)?.toFixed(0)} ms`);
  }
  return setUps[times.indexOf(Math.min(...times))];
}
