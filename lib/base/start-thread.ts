import { pathToFileURL } from 'node:url';
import { Worker, type WorkerOptions } from 'node:worker_threads';
import { packageFile } from '../../schemas/package-file.ts';

/** Starts a thread on a module, named by its path in the package with no extension. The source starts the source. */
export function startThread(module: string, options: WorkerOptions = {}): Worker {
  // The process's own flags, such as --input-type, are meant for the main script, and stop a worker from starting.
  if (!import.meta.url.endsWith('.ts'))
    return new Worker(packageFile(`dist/${module}.js`), { ...options, execArgv: [] });
  const execArgv = ['--import', pathToFileURL(packageFile('scripts/run-source.mjs')).href];
  return new Worker(packageFile(`${module}.ts`), { ...options, execArgv });
}
