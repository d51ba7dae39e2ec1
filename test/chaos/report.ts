import { count, textTable } from '../../cli/output/text-table.ts';
import { FAULTS } from './faults.ts';

export function reportText(result) {
  const { struck: faults, recoveries, predictions, outcomes, sameLastVersion } = result;
  // Among other faults, a pause cannot be put down to one of them.
  const alone = faults.filter((fault) => fault.alone);
  const kinds = Object.keys(FAULTS).filter((kind) => faults.some((fault) => fault.kind === kind));
  const faultRows = kinds.map((kind) => {
    const pauses = alone.filter((fault) => fault.kind === kind).map(({ pauseMs }) => (pauseMs / 1000).toFixed(1));
    return [kind, count(faults.filter((fault) => fault.kind === kind).length), pauses.join(' ')];
  });
  const recordRow = (title, { expected, lost, doubled, different }) => [
    title,
    ...[expected, lost, doubled, different].map(count),
  ];
  return [
    textTable([['fault', 'struck', 'pause when alone, s'], ...faultRows, ['all', count(faults.length)]]),
    recoveryText(recoveries),
    textTable([
      ["read by Kafka's Java consumer", 'expected', 'lost', 'doubled', 'different'],
      recordRow('predictions', predictions),
      recordRow('outcomes', outcomes),
    ]),
    `Redis's last version is ${sameLastVersion ? 'the right one' : 'WRONG'}.`,
  ].join('\n\n');
}

function recoveryText(recoveries) {
  if (recoveries.length === 0) return 'The model never had to be recovered.';
  const seconds = recoveries.map(({ recoveryMs }) => recoveryMs / 1000).sort((a, b) => a - b);
  const mostEvents = Math.max(...recoveries.map(({ eventsRerun }) => eventsRerun));
  return (
    `${seconds.length} recoveries of the model: median ${seconds[seconds.length >> 1].toFixed(1)} s, ` +
    `longest ${seconds.at(-1).toFixed(1)} s (outages included), at most ${count(mostEvents)} events run again.`
  );
}
