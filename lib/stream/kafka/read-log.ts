import type { Cluster } from './cluster.ts';
import { KafkaFault } from './faults.ts';
import { LogReader } from './log-reader.ts';
import { offsetsOf } from './offsets.ts';
import type { LogRecord, Position, TopicPartition } from './records.ts';

/** The committed records from a position up to `endOffset`, a fetch at a time. Waits for open transactions there. */
export async function* readRange(cluster: Cluster, from: Position, endOffset: number): AsyncGenerator<LogRecord[]> {
  if (from.offset >= endOffset) return;
  const reader = new LogReader(cluster, [from]);
  try {
    while (reader.positions[0].offset < endOffset) {
      for (const { records, remade } of await reader.poll()) {
        if (remade) throw new KafkaFault('TOPIC_REMADE', `${from.topic} was deleted and made again while it was read.`);
        yield records.filter(({ offset }) => offset < endOffset);
      }
    }
  } finally {
    reader.close();
  }
}

/** Everything committed before the call, for a partition that is known to be small. */
export async function readAll(cluster: Cluster, partition: TopicPartition, fromOffset = 0): Promise<LogRecord[]> {
  const [end] = await offsetsOf(cluster, [partition], 'end');
  const pieces: LogRecord[][] = [];
  for await (const records of readRange(cluster, { ...end, offset: fromOffset }, end.offset)) pieces.push(records);
  return pieces.flat();
}

/** The last record committed before the call, found by reading ever further back from the end. */
export async function readLast(
  cluster: Cluster,
  partition: TopicPartition,
  isWanted: (record: LogRecord) => boolean = () => true,
): Promise<LogRecord | null> {
  let [{ offset: end }] = await offsetsOf(cluster, [partition], 'end');
  for (let span = 8; end > 0; span *= 8) {
    const offset = Math.max(0, end - span);
    let last: LogRecord | undefined;
    for await (const records of readRange(cluster, { ...partition, offset }, end))
      last = records.findLast(isWanted) ?? last;
    if (last) return last;
    end = offset;
  }
  return null;
}
