// hold-trips.ts TRIPS SECONDS: keeps that many live trips under way in a trainer's core, and prints a `Held` as JSON.
// It is a process of its own, so that its resident memory is the trainer's.
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { Enricher } from '../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import type { TripEnded, TripStarted } from '../../schemas/events.ts';
import { Trainer } from '../../services/trainer/core/trainer.ts';
import { StateCopier } from '../../services/trainer/recovery/state-copy.ts';
import { Sequencer } from '../../services/trainer/sequencer.ts';
import { LiveTraffic, MEAN_TRIP_SECONDS } from '../harness/live-traffic.ts';

export interface Held {
  readonly leastOpen: number;
  /** Above that of the trainer before its first trip, at its highest. */
  readonly residentBytes: number;
  /** Of the last snapshot: all of it, its head, and the blocks that the one before lacked. */
  readonly snapshotBytes: { readonly all: number; readonly head: number; readonly fresh: number };
  readonly pausesMs: Readonly<Record<'snapshot' | 'settle' | 'events', number[]>>;
}

/** As in the live trainer, at 3,500 starts a second. */
const SLICE_EVENTS = 512;
const SNAPSHOT_SECONDS = 5;
/** Over twenty times as often as with the default `--expiry`. */
const SETTLE_SECONDS = 60;

const [trips, seconds] = process.argv.slice(2).map(Number);
// A hundredth more, so that chance never takes the count below `trips`.
const traffic = await LiveTraffic.open((1.01 * trips) / MEAN_TRIP_SECONDS);
const enricher = new Enricher(DEFAULT_SETTINGS, traffic.reference);
const trainer = new Trainer(DEFAULT_SETTINGS, { predicted() {}, scored() {} });
const pausesMs: Held['pausesMs'] = { snapshot: [], settle: [], events: [] };
const emptyBytes = process.memoryUsage.rss();
const copier = new StateCopier();
const saved = new WeakSet<Uint8Array>();
let [leastOpen, residentBytes] = [Number.POSITIVE_INFINITY, 0];
let snapshotBytes = { all: 0, head: 0, fresh: 0 };

/** From Linux's /proc. Wall time would count other programs on a busy machine. */
const threadCpuMs = (): number => Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'utf8'), 10) / 1e6;

function timed<Result>(kind: keyof Held['pausesMs'], work: () => Result): Result {
  const began = threadCpuMs();
  const result = work();
  pausesMs[kind].push(threadCpuMs() - began);
  return result;
}

async function feed(events: readonly (TripStarted | TripEnded)[]): Promise<void> {
  const items = events.map((event) => (event.type === 'TripStarted' ? enricher.start(event) : enricher.end(event)));
  for (let next = 0; next < items.length; await trainer.blocked) {
    next = timed('events', () => trainer.acceptAll(items, next, Math.min(items.length, next + SLICE_EVENTS)));
  }
  await setImmediate();
}

function snapshot(): void {
  const rest = { sequencer: new Sequencer(1).state, predictionSum: 0 };
  const { head, blocks } = timed('snapshot', () => copier.copy({ ...rest, core: trainer.save() }));
  snapshotBytes = { all: head.length, head: head.length, fresh: 0 };
  for (const block of blocks) {
    snapshotBytes.all += block.length;
    if (!saved.has(block)) snapshotBytes.fresh += block.length;
    saved.add(block);
  }
}

snapshot();
for (const starts of traffic.backlog(SLICE_EVENTS)) await feed(starts);
for (let second = 1; second <= seconds; second++) {
  for (let tenth = 9; tenth >= 0; tenth--) await feed(traffic.until(1000 * second - 100 * tenth));
  if (second % SNAPSHOT_SECONDS === 0) snapshot();
  if (second % SETTLE_SECONDS === 0) timed('settle', () => trainer.settle());
  leastOpen = Math.min(leastOpen, trainer.summary().open);
  residentBytes = Math.max(residentBytes, process.memoryUsage.rss() - emptyBytes);
}
await trainer.close();
console.log(JSON.stringify({ leastOpen, residentBytes, snapshotBytes, pausesMs } satisfies Held));
