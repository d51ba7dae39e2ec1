import { fileURLToPath } from 'node:url';

const ROOT = new URL(import.meta.url.endsWith('.ts') ? '../' : '../../', import.meta.url);

/** The absolute path of a file shipped in the package, whether this code runs from source or from dist/. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(path, ROOT));
}
