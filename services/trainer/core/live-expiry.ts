// When a live event has waited too long. Live events come in no order across partitions, and their clocks may be wrong,
// so "the stream's time minus its own" will not do. It expires once the stream has run through a whole window since it
// arrived, step by step, and everything that was published by then has been taken.
import type { Search } from './waiting/page.ts';

/** Slots of event time, each with the moment at which the stream's time last stood in it. */
type Heard = readonly (readonly [slot: number, moment: number])[];

export interface LiveExpiryState {
  readonly moment: number;
  readonly latestSlot: number;
  readonly settlesDue: number;
  readonly heard: Heard;
  readonly heardAtLastSettle: Heard;
}

const SLOTS_PER_WINDOW = 32;
const REMEMBERED_SLOTS = 8 * SLOTS_PER_WINDOW;
/** A longer step is a jump: a silence, or another clock. It is 9 hours of the default window. */
const LONGEST_STEP_SLOTS = 12;
/** An event dated this far past all that was ever believed would wait for ages, so it waits by the stream's time. */
const UNBELIEVED_SLOTS = 8 * SLOTS_PER_WINDOW;
/** A moment counts the settles so far, which are its round, and the live events since the last one. */
const MOMENTS_PER_ROUND = 2 ** 24;
/** What is heard two rounds after an event was published after it, whichever partitions the two came by. */
const ROUNDS_TO_BE_LATER = 2;
/** A clock that follows a jump must last this long. A day of a real stream is 64 rounds, and a flood is a few. */
const ROUNDS_TO_TRUST_A_JUMP = 16;

const roundOf = (moment: number): number => Math.floor(moment / MOMENTS_PER_ROUND);

export class LiveExpiry {
  /** Orders arrivals. An event keeps the moment at which it began to wait. */
  moment: number;
  readonly #slotMs: number;
  /** The least recently heard comes first. */
  readonly #heard: Map<number, number>;
  #heardAtLastSettle: Heard;
  #latestSlot: number;
  #settlesDue: number;

  constructor(windowMs: number, state?: LiveExpiryState) {
    this.#slotMs = windowMs / SLOTS_PER_WINDOW;
    this.moment = state?.moment ?? 0;
    this.#heard = new Map(state?.heard);
    this.#heardAtLastSettle = state?.heardAtLastSettle ?? [];
    this.#latestSlot = state?.latestSlot ?? Number.NEGATIVE_INFINITY;
    this.#settlesDue = state?.settlesDue ?? 0;
  }

  get wantsSettle(): boolean {
    return this.#settlesDue > 0;
  }

  /** Takes the stream's time after a live event. */
  hear(time: number): void {
    if ((this.moment + 1) % MOMENTS_PER_ROUND !== 0) this.moment++;
    const slot = Math.floor(time / this.#slotMs);
    const last = this.#heard.get(slot);
    if (last === undefined || roundOf(last) < roundOf(this.moment)) this.#heard.delete(slot);
    // One settle notes what is overdue, and the next expires it.
    if (last === undefined || roundOf(this.moment) - roundOf(last) > 2) this.#settlesDue = 2;
    this.#heard.set(slot, this.moment);
    if (this.#heard.size > REMEMBERED_SLOTS) this.#heard.delete(this.#heard.keys().next().value as number);
    this.#latestSlot = Math.max(this.#latestSlot, slot);
  }

  /** Call it once all that is `overdue` has expired. */
  beginRound(): void {
    this.#heardAtLastSettle = this.#heardBySlot();
    this.moment = (roundOf(this.moment) + 1) * MOMENTS_PER_ROUND;
    this.#settlesDue = Math.max(0, this.#settlesDue - 1);
  }

  /** For a settle: the events that have waited too long, where `since` is a moment. */
  overdue(): Search {
    const [before, now] = [this.#heardAtLastSettle, this.#heardBySlot()];
    const isOverdue = remembered([...before, ...now], (slot, since) => {
      const from = slot > this.#latestSlot + UNBELIEVED_SLOTS ? now.find(([, moment]) => moment > since)?.[0] : slot;
      return from !== undefined && ranAWindow(before, from, since) && ranAWindow(now, from, since);
    });
    // No window has run past these slots, and nearly all events lie in them.
    const safeSlots = [(now.at(-1)?.[0] ?? 0) - SLOTS_PER_WINDOW + 1, this.#latestSlot + UNBELIEVED_SLOTS];
    return {
      test: (time, since) => isOverdue(Math.floor(time / this.#slotMs), since),
      spared: { from: safeSlots[0] * this.#slotMs, to: safeSlots[1] * this.#slotMs },
    };
  }

  save(): LiveExpiryState {
    return {
      moment: this.moment,
      latestSlot: this.#latestSlot,
      settlesDue: this.#settlesDue,
      heard: [...this.#heard],
      heardAtLastSettle: this.#heardAtLastSettle,
    };
  }

  #heardBySlot(): Heard {
    return [...this.#heard].sort(([a], [b]) => a - b);
  }
}

type SlotTest = (slot: number, since: number) => boolean;

/** Events are asked about in the order of their arrival, and an answer holds until the next round or moment `heard`. */
function remembered(heard: Heard, test: SlotTest): SlotTest {
  const answers = new Map<number, boolean>();
  let [from, to] = [0, 0];
  return (slot, since) => {
    if (since < from || since >= to) {
      const later = heard.map(([, moment]) => moment).filter((moment) => moment > since);
      [from, to] = [since, Math.min((roundOf(since) + 1) * MOMENTS_PER_ROUND, ...later)];
      answers.clear();
    }
    const answer = answers.get(slot) ?? test(slot, since);
    answers.set(slot, answer);
    return answer;
  };
}

/** Whether the stream has gone a window past `from` since a moment. `heard` is in the order of its slots. */
function ranAWindow(heard: Heard, from: number, since: number): boolean {
  if (!(heard.length > 0 && heard[heard.length - 1][0] - from > SLOTS_PER_WINDOW)) return false;
  // The event's own clock is whatever goes on from its time without a jump.
  let [reached, ownRound] = [from, roundOf(since)];
  for (const [slot, moment] of heard) {
    if (moment <= since || Math.abs(slot - reached) > LONGEST_STEP_SLOTS) continue;
    [reached, ownRound] = [Math.max(reached, slot), Math.max(ownRound, roundOf(moment))];
    if (reached - from > SLOTS_PER_WINDOW) return true;
  }
  // A clock beyond a jump counts from when the event's own fell silent. The jump itself counts for nothing.
  const beyond = heard.filter(([slot, moment]) => slot > reached && roundOf(moment) >= ownRound + ROUNDS_TO_BE_LATER);
  let slots = reached - from;
  for (let i = 1; i < beyond.length; i++) slots += Math.min(beyond[i][0] - beyond[i - 1][0], LONGEST_STEP_SLOTS);
  return slots > SLOTS_PER_WINDOW && beyond.some(([, moment]) => roundOf(moment) >= ownRound + ROUNDS_TO_TRUST_A_JUMP);
}
