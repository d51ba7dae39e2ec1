import type { TrainerListener } from './trainer-listener.ts';

const CALLS = ['predicted', 'scored', 'versioned', 'evaluated', 'noticed', 'setAside', 'oddity'] as const;

type Callback = (first: never, second: never) => void;

/** One listener that calls each of several. A call that none takes stays unset, so the trainer builds no record for it. */
export function combineListeners(...all: readonly TrainerListener[]): TrainerListener {
  const joined: Partial<Record<keyof TrainerListener, Callback>> = {};
  for (const call of CALLS) {
    const callbacks = all.flatMap((listener): Callback[] | Callback => listener[call]?.bind(listener) ?? []);
    if (callbacks.length === 0) continue;
    joined[call] = (first, second) => {
      for (const listener of callbacks) listener(first, second);
    };
  }
  return joined as TrainerListener;
}
