import { clamp } from '../clamp.ts';

type Span = [least: number, most: number];

/** Where the target has been. */
export interface TargetRange {
  /** The first outcomes, which are kept until there are enough to tell a wild one among them. */
  readonly first: number[];
  outcomes: number;
  /** The outcomes that were too wild to be believed. */
  doubted: number;
  believed: Span;
  /** Where predictions may go. It takes in wild outcomes too once they recur, as the columns may foretell them. */
  allowed: Span;
}

const FIRST_OUTCOMES = 6;
/** An outcome is wild if it lies this many widths of the believed range outside it. */
const WILD_WIDTHS = 3;
const RECURRING_DOUBTS = 3;
/** A prediction may pass the range by this share of its width, and by more while few outcomes have shown it. */
const LEAST_SLACK = 0.05;
const YOUTH_OUTCOMES = 10;
const OUTCOMES_TO_TRUST_SIGN = 12;

export const startRange = (): TargetRange => ({
  first: [],
  outcomes: 0,
  doubted: 0,
  believed: [0, 0],
  allowed: [0, 0],
});

export const isKnown = ({ first }: TargetRange): boolean => first.length === FIRST_OUTCOMES;

export function addFirst(range: TargetRange, outcome: number): void {
  if (range.first.push(outcome) < FIRST_OUTCOMES) return;
  const sorted = range.first.toSorted((a, b) => a - b);
  range.believed = [sorted[1], sorted[FIRST_OUTCOMES - 2]];
  range.allowed = [...range.believed];
  for (const each of sorted) judge(range, each, Number.POSITIVE_INFINITY);
}

/**
 * Adds an outcome, and says whether it is to be believed. A wild one is only if something else pointed near it:
 * `surprise` is how far it lies from the nearest such hint.
 */
export function judge(range: TargetRange, outcome: number, surprise: number): boolean {
  const [least, most] = range.believed;
  const beyond = Math.abs(outcome - clamp(outcome, least, most));
  const isBelieved = beyond <= WILD_WIDTHS * (most - least) || surprise < beyond / 2;
  range.outcomes++;
  if (isBelieved) widen(range.believed, outcome);
  if (isBelieved || ++range.doubted >= RECURRING_DOUBTS) widen(range.allowed, outcome);
  return isBelieved;
}

function widen(span: Span, outcome: number): void {
  span[0] = Math.min(span[0], outcome);
  span[1] = Math.max(span[1], outcome);
}

/** The nearest value that is not far outside the range. A target that has never been negative is not taken to be. */
export function nearRange(range: TargetRange, value: number): number {
  if (!isKnown(range)) return value;
  const [least, most] = range.allowed;
  const slack = (most - least) * (LEAST_SLACK + YOUTH_OUTCOMES / range.outcomes);
  const floor = least >= 0 && range.outcomes >= OUTCOMES_TO_TRUST_SIGN ? 0 : Number.NEGATIVE_INFINITY;
  return clamp(value, Math.max(floor, least - slack), most + slack);
}
