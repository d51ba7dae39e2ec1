import type { Reference } from '../../schemas/reference.ts';
import type { InputOptions, ReferenceFiles } from './input-options.ts';
import { inSession } from './input-session.ts';
import { loadReference } from './reference/load-reference.ts';
import { sortSources } from './sort-sources.ts';

/** Reads stations, routes and zones where there are no trips to check them against. */
export async function readReference(
  files: ReferenceFiles,
  options: InputOptions,
): Promise<{ reference: Reference; notes: string[]; warnings: string[] }> {
  const { session, reference } = await inSession(options, async (session) => {
    const sources = await sortSources(session, [], files);
    return { session, reference: await loadReference(session, sources.reference, files, []) };
  });
  await session.close();
  return { reference, notes: session.notes, warnings: session.warnings };
}
