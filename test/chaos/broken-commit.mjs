// Loaded before a service starts, this breaks its commit on purpose: outputs and the input position, which belong in
// one transaction, are committed one after the other. CHAOS_BREAK says which goes first.
import { TransactionalWriter } from '../../dist/lib/stream/kafka/transactional-writer.js';

const { commit } = TransactionalWriter.prototype;
const isPosition = ({ topic }) => topic.endsWith('.journal');

TransactionalWriter.prototype.commit = async function (outgoing) {
  const parts = [outgoing.filter((batch) => !isPosition(batch)), outgoing.filter(isPosition)];
  if (process.env.CHAOS_BREAK === 'position-first') parts.reverse();
  return new Map([...(await commit.call(this, parts[0])), ...(await commit.call(this, parts[1]))]);
};
