#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { CommanderError } from 'commander';
import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { buildProgram } from './program.ts';

// When one batch of events outlives a collection, V8 takes all later events for long-lived and puts them in the old
// heap. They are not: in a backtest that costs 100 MB and a tenth of the time.
setFlagsFromString('--no-allocation-site-pretenuring');

// A reader that has had enough, as in `tripcast tail | head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : report(error)));
process.stderr.on('error', () => {});

try {
  const words = process.argv.slice(2);
  await (await buildProgram(words)).parseAsync(words, { from: 'user' });
} catch (error) {
  process.exitCode = report(error);
}
// Exit once the output has drained, whatever timers a client library has left behind.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));

/** Says what went wrong and gives the exit status. Only an error that we did not foresee gets its stack. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const foreseen = error instanceof TripcastError || (error instanceof Error && 'syscall' in error);
  const text = foreseen ? error.message : error instanceof Error ? error.stack : String(error);
  process.stderr.write(`tripcast: ${text}\n`);
  return error instanceof TripcastError && error.code === 'usage' ? 2 : 1;
}
