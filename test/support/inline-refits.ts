import { setImmediate } from 'node:timers/promises';
import { afterAll, beforeAll } from 'vitest';
import { refit } from '../../lib/core/models/boosting/refit.ts';
import { RefitThread } from '../../lib/core/models/boosting/refit-thread.ts';

/**
 * For a suite that makes dozens of learners: their trees are fitted on the test's own thread, and still come later.
 * Starting a thread and compiling its code costs several times as much as such a small fit. Call it before other hooks.
 */
export function inlineRefits() {
  const { run } = RefitThread.prototype;
  beforeAll(() => {
    RefitThread.prototype.run = (job) => setImmediate(structuredClone(job)).then(refit);
  });
  afterAll(() => {
    RefitThread.prototype.run = run;
  });
}
