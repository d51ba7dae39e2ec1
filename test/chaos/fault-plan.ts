import { Random } from '../../lib/base/random.ts';
import { STEPS } from './commit-watch.ts';
import { FAULTS } from './faults.ts';

/** Each of these also gets rounds to itself, in which the pause that it causes can be measured. */
const TIMED = [
  'SIGKILL of the active trainer',
  'SIGKILL of both trainers',
  'SIGSTOP of the active trainer',
  'SIGTERM of the active trainer',
  'SIGKILL of an enricher',
];
/** Faults come in the first half of a round's replay, so that there is input left to recover with. */
const LATEST_MS = 1500;
/** A broker takes far longer to come back than anything else, so not every round hits one. In the others an admin acts. */
const ROUNDS_PER_KAFKA_FAULT = 2;

/** Rounds of simultaneous faults. The seed fixes the faults and their aim; the machine decides how they interleave. */
export function planRounds({ seed, faults, timings, only }, sourceWriter) {
  const writers = ['trainer', 'enricher', sourceWriter];
  const random = new Random(seed);
  if (only !== undefined) {
    const kinds = Object.keys(FAULTS).filter(
      (kind) => kind.includes(only) && writers.includes(FAULTS[kind].writer ?? sourceWriter),
    );
    return Array.from({ length: kinds.length && faults }, (_, i) => [aimed(kinds[i % kinds.length], writers, random)]);
  }
  const decks = new Map();
  // Dealing from a shuffled deck, unlike rolling a die, leaves no kind out.
  const deal = (target) => {
    if (!decks.get(target)?.length) decks.set(target, shuffled(kindsFor(target), random));
    return decks.get(target).pop();
  };
  const rounds = [];
  while (rounds.flat().length < faults) {
    const targets = [...writers, 'redis', 'network', rounds.length % ROUNDS_PER_KAFKA_FAULT ? 'admin' : 'kafka'];
    rounds.push(targets.map((target) => aimed(deal(target), writers, random)));
  }
  // The timed rounds come last, when the history behind a recovery is longest.
  for (let i = 0; i < timings; i++) rounds.push(...TIMED.map((kind) => [aimed(kind, writers, random)]));
  return rounds;
}

function aimed(kind, writers, random) {
  const writer = FAULTS[kind].writer ?? writers[random.below(writers.length)];
  return {
    kind,
    writer,
    step: FAULTS[kind].step ?? STEPS[random.below(STEPS.length)],
    delayMs: random.below(LATEST_MS),
    choice: random.next(),
  };
}

function kindsFor(target) {
  return Object.keys(FAULTS).filter((kind) => FAULTS[kind].target === target);
}

function shuffled(items, random) {
  const drawn = items.map((item) => ({ item, place: random.next() }));
  return drawn.sort((a, b) => a.place - b.place).map(({ item }) => item);
}
