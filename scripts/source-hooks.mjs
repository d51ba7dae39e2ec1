// Node's hook for loading a .ts file: it strips the types, and keeps the result for as long as the file is the same.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../.cache/source/', import.meta.url));
const OPTIONS = { loader: 'ts', target: 'es2023', sourcemap: 'inline', sourcesContent: false };

export async function load(url, context, next) {
  if (!url.startsWith('file:') || !url.endsWith('.ts')) return next(url, context);
  const text = readFileSync(fileURLToPath(url), 'utf8');
  const options = { ...OPTIONS, sourcefile: url };
  const path = CACHE + createHash('sha1').update(JSON.stringify(options)).update(text).digest('hex');
  if (!existsSync(path)) {
    const { code } = await (await import('esbuild')).transform(text, options);
    const draft = CACHE + randomUUID();
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(draft, code);
    renameSync(draft, path);
  }
  return { format: 'module', source: readFileSync(path, 'utf8'), shortCircuit: true };
}
