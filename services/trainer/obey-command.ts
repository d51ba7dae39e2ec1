import { encodeState } from '../../lib/base/state-codec.ts';
import { loadPredictor } from '../../lib/core/models/load-predictor.ts';
import type { LogRecord } from '../../lib/stream/kafka/records.ts';
import type { ModelStoreContent } from '../../lib/stream/model-store/model-store-content.ts';
import { rollbackTarget } from '../../lib/stream/model-store/version-history.ts';
import { chunkRecords, digestOf } from '../../lib/stream/topics/chunks.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { DecodeError } from '../../schemas/codec.ts';
import type { StoredCommand } from '../../schemas/internal/records.ts';
import type { Results } from './commit/results.ts';
import type { OperatorCommand, Trainer } from './core/trainer.ts';

/**
 * Obeys an operator's command or refuses it with a notice, and gives the digest under which the journal holds it.
 * The journal keeps the version itself, because a recovery may come after retention has dropped it.
 */
export function obeyCommand(
  { codecs }: Pipeline,
  record: LogRecord,
  { core, content, results }: { core: Trainer; content: ModelStoreContent; results: Results },
): string | null {
  const refuse = (reason: string, issuedAt: number | null): null => {
    const { time, learned } = core.summary();
    results.noticed({ kind: 'refused', time, issuedAt, learned, version: core.serving.info.version, reason });
    return null;
  };
  let stored: StoredCommand;
  try {
    stored = codecs.commands.decode(record.value);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return refuse(`the command at offset ${record.offset} cannot be read: ${error.message}`, null);
  }
  const command = resolve(stored, content, core.serving.info.version);
  if (typeof command === 'string') return refuse(command, stored.issuedAt);
  const bytes = encodeState(command);
  const digest = digestOf(bytes);
  results.commandChunks.push(...chunkRecords(codecs.chunks, bytes, digest));
  core.command(command);
  return digest;
}

/** A string says why not. */
function resolve(
  command: StoredCommand,
  { store, settings }: ModelStoreContent,
  serving: number,
): OperatorCommand | string {
  const { kind, reason, issuedAt } = command;
  if (kind === 'unpin') return { kind, reason, issuedAt };
  const number = command.version ?? (kind === 'pin' ? serving : rollbackTarget(store.infos(), serving)?.version);
  if (number === undefined) return `no retained version served before version ${serving}`;
  const version = store.load(number);
  if (version === null) return `version ${number} is not retained`;
  if (!loadPredictor(settings, version.parameters).isFinite()) return `version ${number} is not finite`;
  return { kind, version, reason, issuedAt };
}
