import type { Random } from '../../base/random.ts';
import { weekdayOf } from '../../base/time/bands.ts';

/** Monday 2019-04-15, in days since 1970. The city's clocks show UTC. */
const FIRST_DAY = 18_001;
const SLOT_SECONDS = 900;
const SLOTS_PER_DAY = 86_400 / SLOT_SECONDS;

/** Who rides in one quarter of an hour. */
export interface Slot {
  /** Relative numbers of trips. Members' errands make up the rest of `total`. */
  readonly toWork: number;
  readonly toHome: number;
  readonly casual: number;
  readonly total: number;
  /** From 0 on empty streets to about 1 at the height of a rush hour. */
  readonly traffic: number;
}

function slotsOfDay(weekend: boolean): Slot[] {
  return Array.from({ length: SLOTS_PER_DAY }, (_, slot) => {
    const hour = (24 * (slot + 0.5)) / SLOTS_PER_DAY;
    const peak = (at: number, hours: number): number =>
      Math.exp(-((Math.min(Math.abs(hour - at), 24 - Math.abs(hour - at)) / hours) ** 2));
    const toWork = weekend ? 0 : peak(8.3, 1.1);
    const toHome = weekend ? 0 : peak(17.4, 1.5);
    const casual = (weekend ? 0.36 : 0.11) * peak(15, 4.5) + 0.004;
    const errands = (weekend ? 0.45 : 0.3) * peak(14, 5) + 0.16 * peak(21, 3) + 0.015;
    return { toWork, toHome, casual, total: toWork + toHome + casual + errands, traffic: toWork + toHome };
  });
}

const WORKDAY = slotsOfDay(false);
const WEEKEND = slotsOfDay(true);

/** When people ride: rush hours, weekends, and days of better and worse weather. Times are seconds since 1970. */
export class Demand {
  readonly firstSecond = FIRST_DAY * 86_400;
  readonly lastSecond: number;
  /** Demand up to the start of each slot, and then of all. */
  readonly #cumulative: Float64Array;

  constructor(days: number, random: Random) {
    this.lastSecond = this.firstSecond + days * 86_400 - 1;
    this.#cumulative = new Float64Array(days * SLOTS_PER_DAY + 1);
    let weather = 1;
    for (let slot = 0; slot < days * SLOTS_PER_DAY; slot++) {
      if (slot % SLOTS_PER_DAY === 0) weather = random.next() < 0.12 ? 0.55 : 0.85 + 0.3 * random.next();
      const { total } = this.slotAt(this.firstSecond + slot * SLOT_SECONDS);
      this.#cumulative[slot + 1] = this.#cumulative[slot] + weather * total;
    }
  }

  slotAt(second: number): Slot {
    const day = Math.floor(second / 86_400);
    return (weekdayOf(day) >= 5 ? WEEKEND : WORKDAY)[Math.floor((second - day * 86_400) / SLOT_SECONDS)];
  }

  /** Gives the second by which a share of all trips has started. Shares must be asked in rising order. */
  clock(): (share: number) => number {
    const cumulative = this.#cumulative;
    const slots = cumulative.length - 1;
    let slot = 0;
    return (share) => {
      const demand = share * cumulative[slots];
      while (slot < slots - 1 && cumulative[slot + 1] <= demand) slot++;
      const within = (demand - cumulative[slot]) / (cumulative[slot + 1] - cumulative[slot]);
      return Math.min(this.lastSecond, this.firstSecond + Math.floor((slot + within) * SLOT_SECONDS));
    };
  }
}
