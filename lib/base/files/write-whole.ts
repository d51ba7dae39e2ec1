import { rename, rm } from 'node:fs/promises';

/** The file appears whole or not at all: `write` fills a draft beside it, which then takes its name. */
export async function writeWhole(
  path: string,
  write: (draft: string) => Promise<unknown>,
  draft = `${path}.partial`,
): Promise<void> {
  try {
    await write(draft);
    await rename(draft, path);
  } catch (error) {
    // A path that cannot be written may refuse this too, and the first error is the one that says why.
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
}
