export interface Claim {
  readonly memberId: string;
  readonly owned: readonly number[];
  /** When they were assigned. Of two members that claim one partition, the later holds it. */
  readonly generation: number;
}

/** Shares partitions evenly and moves as few as it can: a standby that joins takes nothing from the one at work. */
export function assignSticky(claims: readonly Claim[], partitions: number): Map<string, number[]> {
  const free = new Set(Array.from({ length: partitions }, (_, partition) => partition));
  const members = claims
    .toSorted((a, b) => b.generation - a.generation)
    .map(({ memberId, owned }) => ({ memberId, kept: owned.filter((partition) => free.delete(partition)) }))
    .sort((a, b) => b.kept.length - a.kept.length);
  const quota = (rank: number): number =>
    Math.floor(partitions / members.length) + (rank < partitions % members.length ? 1 : 0);
  const spare = [...free, ...members.flatMap(({ kept }, rank) => kept.splice(quota(rank)))];
  return new Map(
    members.map(({ memberId, kept }, rank) => [
      memberId,
      [...kept, ...spare.splice(0, quota(rank) - kept.length)].sort((a, b) => a - b),
    ]),
  );
}
