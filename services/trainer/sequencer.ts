import type { Watermark } from '../../schemas/events.ts';
import type { BatchItem } from '../../schemas/example-batch.ts';
import type { Example, Outcome } from '../../schemas/examples.ts';

export type Item = Example | Outcome;

/** `flush` follows the last item of a history. */
export type Released = Item | 'flush';

interface Lane {
  /** Chunks whose watermark has come on this partition, oldest first, and the items that have come since. */
  readonly closed: { readonly items: Item[]; readonly watermark: Watermark }[];
  open: Item[];
}

export interface SequencerState {
  readonly lanes: readonly Lane[];
  /** Ends that lie after the last watermark. */
  waiting: Item[];
}

/** Over all partitions. Past its share of this, a partition is not read until the others catch up. */
const HELD_ITEMS = 20_000;

const inEventOrder = (a: Item, b: Item): number =>
  a.time - b.time ||
  Number(a.type === 'Example') - Number(b.type === 'Example') ||
  (a.sequence ?? 0) - (b.sequence ?? 0);

/**
 * Puts replayed items from all partitions back in the order of their history. Only a watermark on every partition
 * releases them, never a timeout: a dead enricher must not look like an idle one. Live items wait for nothing but the
 * rest of their poll.
 */
export class Sequencer {
  readonly state: SequencerState;
  /** By partition. Empty between polls, and so not part of the state. */
  readonly #live: Item[][];

  constructor(partitions: number, state?: SequencerState) {
    this.state = state ?? { lanes: Array.from({ length: partitions }, () => ({ closed: [], open: [] })), waiting: [] };
    this.#live = this.state.lanes.map(() => []);
  }

  /** Gives the replayed items that may now be handled, in order. */
  add(partition: number, items: readonly BatchItem[]): Released[] {
    const lane = this.state.lanes[partition];
    const released: Released[] = [];
    for (const item of items) {
      if (item.type === 'Watermark') {
        lane.closed.push({ items: lane.open, watermark: item });
        lane.open = [];
        while (this.state.lanes.every(({ closed }) => closed.length > 0)) this.#releaseChunk(released);
      } else if (item.sequence === null) this.#live[partition].push(item);
      else lane.open.push(item);
    }
    return released;
  }

  /** The live items added since the last call, merged by time, so that a backlog is taken much as it happened. */
  takeLive(): Item[] {
    return this.#live.map((items) => items.splice(0)).reduce(mergeByTime);
  }

  /** A partition that the next release waits for is always wanted. */
  wants(partition: number): boolean {
    const { lanes } = this.state;
    const held = lanes[partition].closed.reduce((sum, { items }) => sum + 1 + items.length, 0);
    return held < HELD_ITEMS / lanes.length;
  }

  /** The oldest watermarks differ only where retention has deleted some of a partition's input. */
  #releaseChunk(released: Released[]): void {
    const { lanes, waiting } = this.state;
    const oldest = lanes.map(({ closed }) => closed[0].watermark).reduce((a, b) => (b.chunk < a.chunk ? b : a));
    const pieces = lanes.map(
      ({ closed }) => (closed[0].watermark.chunk === oldest.chunk && closed.shift()?.items) || [],
    );
    this.state.waiting = [];
    for (const item of waiting.concat(...pieces).sort(inEventOrder)) {
      (oldest.flush || item.time <= oldest.time ? released : this.state.waiting).push(item);
    }
    if (oldest.flush) released.push('flush');
  }
}

/** Each list keeps its own order, whatever its times say. */
function mergeByTime(a: Item[], b: Item[]): Item[] {
  const merged: Item[] = [];
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) merged.push(b[j].time < a[i].time ? b[j++] : a[i++]);
  return merged.concat(a.slice(i), b.slice(j));
}
