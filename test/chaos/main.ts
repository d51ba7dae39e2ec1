import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { KAFKA_VERSION } from '../../infra/launcher/kafka-jars.ts';
import { startCluster } from './cluster.ts';
import { planRounds } from './fault-plan.ts';
import { reportText } from './report.ts';
import { BREAKS, runChaos } from './run-chaos.ts';
import { SOURCES } from './sources.ts';
import { passes } from './verdict.ts';

function whole(text) {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

const options = new Command('npm run chaos --')
  .description('Stream a simulated city through three real brokers under faults, and check every result.')
  .option('--seed <N>', 'fixes the city and the faults', whole, 1)
  .option('--trips <N>', 'trips to stream', whole, 200_000)
  .option('--faults <N>', 'faults that strike several at a time', whole, 100)
  .option('--timings <N>', 'further rounds for each kind of takeover, alone, to time it', whole, 2)
  .option('--kafka-version <VERSION>', "the brokers' release, which Maven fetches", KAFKA_VERSION)
  .option('--only <TEXT>', 'only the kinds of fault whose name holds this, one in a round')
  .addOption(
    new Option('--source <NAME>', 'one source alone, with all the trips and faults').choices(Object.keys(SOURCES)),
  )
  .addOption(new Option('--break <ORDER>', "break the trainer's commit on purpose: the run must fail").choices(BREAKS))
  .parse()
  .opts();

// Exiting is what kills the servers and services, frozen ones too.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));

const say = (line) => console.error(`${process.uptime().toFixed(0).padStart(4)} s  ${line}`);
const folder = mkdtempSync(join(tmpdir(), 'tripcast-chaos-'));
say(
  `Starting three brokers of Kafka ${options.kafkaVersion} and Redis. Logs are in ${folder}, and are kept if the run fails.`,
);
const cluster = await startCluster(options.kafkaVersion);
const shares = options.source ? { [options.source]: 1 } : { replay: 0.5, 'replay-open': 0.2, ingest: 0.3 };
let passed = false;
try {
  const results = [];
  for (const [i, [source, share]] of Object.entries(shares).entries()) {
    const [trips, faults] = [options.trips, options.faults].map((count) => Math.ceil(count * share));
    const seed = options.seed + 1000 * i;
    const rounds = planRounds(
      { ...options, seed, faults, timings: i === 0 ? options.timings : 0 },
      SOURCES[source].writer,
    );
    if (rounds.length === 0) continue;
    const own = join(folder, source);
    mkdirSync(own);
    say(`Source: ${source}.`);
    results.push(await runChaos(cluster, { seed, trips, rounds, source, folder: own, broken: options.break, say }));
    console.log(`\n${reportText(results.at(-1))}\n`);
  }
  const enough = results.length > 0 && results.flatMap(({ struck }) => struck).length >= options.faults;
  if (!enough)
    console.log(`Fewer than ${options.faults} faults met a commit to strike. Give more --trips, or check --only.`);
  passed = enough && results.every(passes);
  console.log(passed ? 'PASSED' : 'FAILED');
} catch (error) {
  console.log(`\nFAILED: ${error.message}`);
}
await cluster.close();
if (passed) rmSync(folder, { recursive: true });
process.exit(passed ? 0 : 1);
