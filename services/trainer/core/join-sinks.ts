import type { TrainerSink } from './trainer-sink.ts';

const CALLS = ['predicted', 'scored', 'versioned', 'evaluated', 'noticed', 'setAside', 'oddity'] as const;

type Listener = (first: never, second: never) => void;

/** One sink that calls each of several. A call that none takes stays unset, so the trainer builds no record for it. */
export function joinSinks(...sinks: readonly TrainerSink[]): TrainerSink {
  const joined: Partial<Record<keyof TrainerSink, Listener>> = {};
  for (const call of CALLS) {
    const listeners = sinks.flatMap((sink): Listener[] | Listener => sink[call]?.bind(sink) ?? []);
    if (listeners.length === 0) continue;
    joined[call] = (first, second) => {
      for (const listener of listeners) listener(first, second);
    };
  }
  return joined as TrainerSink;
}
