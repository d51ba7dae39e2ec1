import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';
import { describeUnless } from './tools.ts';

// Importing this file is what starts the stack: see stack-setup.ts.
const { kafka, redis, problem } = await (await fetch(inject('stackUrl'))).json();

const stack = {
  kafka,
  redis,
  /** A pipeline name that no other test has. */
  pipeline: () => `test-${randomBytes(5).toString('hex')}`,
  /** What points a command at this stack. */
  flags: (name) => ['--kafka', kafka, '--redis', redis, '--name', name],
};

/** `describe` for suites on the real Kafka and Redis that the whole run shares. Never stop or flush them. */
export function describeWithStack(name, suite) {
  describeUnless(problem, name, () => suite(stack));
}
