// A model file: the line "tripcast model 1", the SHA-256 of the rest, and then gzipped CBOR.
import { createHash } from 'node:crypto';
import { open, writeFile } from 'node:fs/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Reference } from '../../../schemas/reference.ts';
import type { VersionManifest } from '../../../schemas/versions.ts';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { writeWhole } from '../../base/files/write-whole.ts';
import { decodeState, encodeState } from '../../base/state-codec.ts';
import type { PipelineSettings } from '../../core/settings/pipeline-settings.ts';
import { decodeVersion, type LoadedVersion } from './version-decoder.ts';
import { VersionEncoder } from './version-encoder.ts';

const FORMAT = 1;
const FIRST_LINE = /^tripcast model (\d{1,6})\n/;
const DIGEST_BYTES = 32;
const MOST_UNPACKED_BYTES = 2 ** 29;

export interface ModelFile extends LoadedVersion {
  readonly settings: PipelineSettings;
  /** With it, the file alone can predict from station and zone ids. */
  readonly reference?: Partial<Reference> | undefined;
}

interface Body {
  readonly settings: PipelineSettings;
  readonly manifest: VersionManifest;
  readonly parts: Readonly<Record<string, Uint8Array>>;
  readonly reference: Partial<Reference> | null;
}

/** The file appears whole or not at all. */
export async function writeModelFile(
  path: string,
  { settings, info, parameters, reference }: ModelFile,
): Promise<void> {
  const { manifest, newParts } = new VersionEncoder().encode(info, parameters);
  const parts = Object.fromEntries(newParts.map(({ id, bytes }) => [id, bytes]));
  const packed = gzipSync(encodeState({ settings, manifest, parts, reference: reference ?? null } satisfies Body));
  const content = [Buffer.from(`tripcast model ${FORMAT}\n`), digestOf(packed), packed];
  try {
    await writeWhole(path, (draft) => writeFile(draft, content), `${path}.${process.pid}.partial`);
  } catch (error) {
    throw new TripcastError('input', `Cannot write the model to ${path}: ${causeOf(error)}. Choose another path.`);
  }
}

export async function readModelFile(path: string): Promise<ModelFile> {
  const bytes = await readAfterFirstLine(path);
  const packed = bytes.subarray(DIGEST_BYTES);
  if (!digestOf(packed).equals(bytes.subarray(0, DIGEST_BYTES))) {
    throw new TripcastError('input', `${path} is damaged or cut off. Export it again, and copy it as a binary file.`);
  }
  try {
    const body = decodeState<Body>(gunzipSync(packed, { maxOutputLength: MOST_UNPACKED_BYTES }));
    const version = decodeVersion(body.manifest, (id) => body.parts[id]);
    return { settings: body.settings, ...version, reference: body.reference ?? undefined };
  } catch (error) {
    throw new TripcastError('input', `${path} does not hold a model that this tripcast can read: ${messageOf(error)}`);
  }
}

/** Looks at the first line alone before it reads on, since the wrong file may be a very large one. */
async function readAfterFirstLine(path: string): Promise<Buffer> {
  const unreadable = (error: unknown): never => {
    throw new TripcastError('input', `Cannot read the model ${path}: ${causeOf(error)}. Check the path.`);
  };
  const file = await open(path).catch(unreadable);
  try {
    const { buffer } = await file.read(Buffer.alloc(32), 0, 32, 0).catch(unreadable);
    const [line, format] = FIRST_LINE.exec(buffer.toString('latin1')) ?? [];
    if (line === undefined) {
      throw new TripcastError('input', `${path} is not a tripcast model. Make one with "tripcast models export".`);
    }
    if (Number(format) !== FORMAT) {
      throw new TripcastError(
        'input',
        `${path} has model format ${format}; this tripcast reads ${FORMAT}. Upgrade it.`,
      );
    }
    return (await file.readFile()).subarray(line.length);
  } finally {
    await file.close();
  }
}

function digestOf(bytes: Buffer): Buffer {
  return createHash('sha256').update(bytes).digest();
}

/** Node writes "ENOENT: no such file or directory, open 'path'". */
function causeOf(error: unknown): string {
  return messageOf(error).replace(/^\w+: |, \w+( '.*)?$/g, '');
}
