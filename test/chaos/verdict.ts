const COMPARED = ['prediction', 'low', 'high', 'version'];

/** Counts how the records that a consumer saw depart from those expected. Numbers must be equal to the last bit. */
export function compareRecords(expected, seen, fields = COMPARED) {
  const expectedById = new Map(expected.map((record) => [record.id, record]));
  const ids = new Set(seen.map(({ id }) => id));
  const differs = (record) => fields.some((field) => !Object.is(record[field], expectedById.get(record.id)?.[field]));
  return {
    expected: expected.length,
    lost: expected.filter(({ id }) => !ids.has(id)).length,
    doubled: seen.length - ids.size,
    different: seen.filter(differs).length,
  };
}

export function passes({ predictions, outcomes, sameLastVersion }) {
  return (
    sameLastVersion && [predictions, outcomes].every(({ lost, doubled, different }) => lost + doubled + different === 0)
  );
}
