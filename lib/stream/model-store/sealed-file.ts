// A file that holds a model: a line such as "tripcast model 1", the SHA-256 of the rest, and then gzipped CBOR.
import { createHash } from 'node:crypto';
import { open, readFile, writeFile } from 'node:fs/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { writeWhole } from '../../base/files/write-whole.ts';
import { decodeState, encodeState } from '../../base/state-codec.ts';

/** A `model` is a pipeline's version. A `batch model` is one of `fit` that no pipeline can go on from. */
const FORMATS = { model: 1, 'batch model': 1 };
const FIRST_LINE = /^tripcast (model|batch model) (\d{1,6})\n/;
const DIGEST_BYTES = 32;
const MOST_UNPACKED_BYTES = 2 ** 29;

type Kind = keyof typeof FORMATS;

const firstLine = (kind: Kind): string => `tripcast ${kind} ${FORMATS[kind]}\n`;

/** The file appears whole or not at all. */
export async function writeSealed(path: string, kind: Kind, body: unknown): Promise<void> {
  const packed = gzipSync(encodeState(body));
  const content = [Buffer.from(firstLine(kind)), digestOf(packed), packed];
  try {
    await writeWhole(path, (draft) => writeFile(draft, content), `${path}.${process.pid}.partial`);
  } catch (error) {
    throw new TripcastError('input', `Cannot write the model to ${path}: ${causeOf(error)}. Choose another path.`);
  }
}

export async function readSealed<Body, Model>(path: string, kind: Kind, decode: (body: Body) => Model): Promise<Model> {
  if ((await kindOfModelFile(path)) !== kind) {
    const fix = 'For a pipeline, save one of numeric readings, or use "tripcast backtest --save-model".';
    throw new TripcastError('input', `${path} holds a batch model, which only "tripcast predict" takes. ${fix}`);
  }
  const bytes = (await readFile(path)).subarray(firstLine(kind).length);
  const packed = bytes.subarray(DIGEST_BYTES);
  if (!digestOf(packed).equals(bytes.subarray(0, DIGEST_BYTES))) {
    throw new TripcastError('input', `${path} is damaged or cut off. Export it again, and copy it as a binary file.`);
  }
  try {
    return decode(decodeState<Body>(gunzipSync(packed, { maxOutputLength: MOST_UNPACKED_BYTES })));
  } catch (error) {
    throw new TripcastError('input', `${path} does not hold a model that this tripcast can read: ${messageOf(error)}`);
  }
}

/** Looks at the first line alone, since the wrong file may be a very large one. */
export async function kindOfModelFile(path: string): Promise<Kind> {
  const unreadable = (error: unknown): never => {
    throw new TripcastError('input', `Cannot read the model ${path}: ${causeOf(error)}. Check the path.`);
  };
  const file = await open(path).catch(unreadable);
  const { buffer } = await file
    .read(Buffer.alloc(32), 0, 32, 0)
    .catch(unreadable)
    .finally(() => file.close());
  const [, kind, format] = (FIRST_LINE.exec(buffer.toString('latin1')) ?? []) as [string?, Kind?, string?];
  if (kind === undefined) {
    throw new TripcastError('input', `${path} is not a tripcast model. Make one with "tripcast models export".`);
  }
  if (Number(format) === FORMATS[kind]) return kind;
  throw new TripcastError(
    'input',
    `${path} has ${kind} format ${format}; this tripcast reads ${FORMATS[kind]}. Upgrade it.`,
  );
}

function digestOf(bytes: Buffer): Buffer {
  return createHash('sha256').update(bytes).digest();
}

/** Node writes "ENOENT: no such file or directory, open 'path'". */
function causeOf(error: unknown): string {
  return messageOf(error).replace(/^\w+: |, \w+( '.*)?$/g, '');
}
