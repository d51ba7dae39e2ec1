import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import type { Outcome } from '../../../../schemas/examples.ts';
import type { Blocks } from './blocks.ts';
import { hashOfId } from './id-hash.ts';
import type { Search } from './page.ts';
import { type SavedLog, WaitingLog } from './waiting-log.ts';

/** The live outcomes that came before their examples. A pipeline that joins a running feed gets one for each trip under way. */
export class EarlyOutcomes {
  readonly #log: WaitingLog;

  constructor(saved?: SavedLog, blocks?: Blocks) {
    this.#log = new WaitingLog(saved, blocks);
  }

  get size(): number {
    return this.#log.size;
  }

  /** `since` is a moment of `LiveExpiry`. */
  add(outcome: Outcome, since: number): void {
    this.#log.add({ key: hashOfId(outcome.id), time: outcome.time, since, bytes: encodeState(outcome) });
  }

  has(id: string): boolean {
    return this.#find(id, false) !== undefined;
  }

  take(id: string): Outcome | undefined {
    return this.#find(id, true);
  }

  /** Oldest first. */
  takeWhere(search: Search, most?: number): Outcome[] {
    return this.#log.takeWhere(search, most).map(({ bytes }) => decodeState(bytes));
  }

  save(blocks: Blocks): SavedLog {
    return this.#log.save(blocks);
  }

  #find(id: string, andRemove: boolean): Outcome | undefined {
    if (this.size === 0) return undefined;
    return this.#log.find(
      hashOfId(id),
      ({ bytes }) => {
        const outcome = decodeState<Outcome>(bytes);
        return outcome.id === id ? outcome : undefined;
      },
      andRemove,
    );
  }
}
