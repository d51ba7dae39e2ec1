interface Dated {
  readonly validFrom: number;
}

/** Adds an entry to a list kept in order of `validFrom`. It replaces one that holds from the same moment. */
export function addToTimeline<Entry extends Dated>(timeline: Entry[], entry: Entry): void {
  let at = timeline.length;
  while (at > 0 && timeline[at - 1].validFrom > entry.validFrom) at--;
  if (at > 0 && timeline[at - 1].validFrom === entry.validFrom) timeline[at - 1] = entry;
  else timeline.splice(at, 0, entry);
}

/** The entry that held at `time`. One with a `validFrom` of 0 has always held. */
export function heldAt<Entry extends Dated>(timeline: readonly Entry[], time: number): Entry | undefined {
  for (let i = timeline.length - 1; i >= 0; i--) {
    if (timeline[i].validFrom <= time || timeline[i].validFrom === 0) return timeline[i];
  }
  return undefined;
}
