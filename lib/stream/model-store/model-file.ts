import type { Reference } from '../../../schemas/reference.ts';
import type { VersionManifest } from '../../../schemas/versions.ts';
import type { Importance } from '../../core/explanation/importance.ts';
import type { PipelineSettings } from '../../core/settings/pipeline-settings.ts';
import { readSealed, writeSealed } from './sealed-file.ts';
import { decodeVersion, type LoadedVersion } from './version-decoder.ts';
import { VersionEncoder } from './version-encoder.ts';

export interface ModelFile extends LoadedVersion {
  readonly settings: PipelineSettings;
  /** With it, the file alone can predict from station and zone ids. */
  readonly reference?: Partial<Reference> | undefined;
  readonly importance?: Importance | undefined;
}

interface Body {
  readonly settings: PipelineSettings;
  readonly manifest: VersionManifest;
  readonly parts: Readonly<Record<string, Uint8Array>>;
  readonly reference: Partial<Reference> | null;
  readonly importance?: Importance;
}

/** The file appears whole or not at all. */
export async function writeModelFile(
  path: string,
  { settings, info, parameters, reference, importance }: ModelFile,
): Promise<void> {
  const { manifest, newParts } = new VersionEncoder().encode(info, parameters);
  const parts = Object.fromEntries(newParts.map(({ id, bytes }) => [id, bytes]));
  await writeSealed(path, 'model', {
    settings,
    manifest,
    parts,
    reference: reference ?? null,
    ...(importance && { importance }),
  } satisfies Body);
}

export function readModelFile(path: string): Promise<ModelFile> {
  return readSealed(path, 'model', (body: Body) => {
    const version = decodeVersion(body.manifest, (id) => body.parts[id]);
    return { settings: body.settings, ...version, reference: body.reference ?? undefined, importance: body.importance };
  });
}
