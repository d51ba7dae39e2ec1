import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { cached } from './cache.ts';
import { findProgram, type LaunchContext, runProgram } from './programs.ts';

const POM = packageFile('infra/launcher/pom.xml');
const COPY_JARS = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
const OLDEST_JAVA = 17;

export const KAFKA_VERSION = /<kafka\.version>(.+?)</.exec(readFileSync(POM, 'utf8'))?.[1];

export interface KafkaRuntime {
  readonly java: string;
  readonly classPath: string;
}

/** A Java that can run the broker, and the broker's jars, which Maven fetches once. */
export async function obtainKafka({ say, signal }: LaunchContext = {}, version = KAFKA_VERSION): Promise<KafkaRuntime> {
  const java = await findJava();
  const jars = await cached(`kafka-${version}`, (folder) => {
    if (findProgram('mvn') !== null) say?.(`Fetching Apache Kafka ${version} through Maven, once (about 45 MB).`);
    return copyJars(POM, folder, version, signal);
  });
  return { java, classPath: join(jars, '*') };
}

/** Has Maven copy what a POM depends on, at a version of Kafka, into the folder. */
export async function copyJars(
  pom: string,
  folder: string,
  version = KAFKA_VERSION,
  signal?: AbortSignal,
): Promise<void> {
  const maven = findProgram('mvn');
  if (maven === null) throw lacking('Maven was not found');
  const properties = [`-Dkafka.version=${version}`, '-DincludeScope=runtime', `-DoutputDirectory=${folder}`];
  await runProgram(maven, ['-B', '-q', '-f', pom, ...properties, COPY_JARS], { cwd: folder, signal });
}

async function findJava(): Promise<string> {
  const candidates = [process.env.JAVA_HOME && join(process.env.JAVA_HOME, 'bin', 'java'), findProgram('java')];
  let problem = 'Java was not found';
  for (const java of candidates) {
    if (!java) continue;
    const version = /version "([\d.]+)/.exec(await runProgram(java, ['-version']).catch(() => ''))?.[1];
    if (version && Number.parseInt(version, 10) >= OLDEST_JAVA) return java;
    if (version) problem = `${java} is Java ${version}`;
  }
  throw lacking(problem);
}

function lacking(problem: string): TripcastError {
  return new TripcastError(
    'environment',
    `${problem}. A local Kafka needs Docker, or else Java ${OLDEST_JAVA} or later and Maven ` +
      '(`apt-get install default-jre-headless maven`, or `brew install maven`).',
  );
}
