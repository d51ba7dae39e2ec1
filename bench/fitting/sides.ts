import { packageFile } from '../../schemas/package-file.ts';
import { type Measurement, measure } from '../harness/measured-process.ts';
import { medianOf } from '../harness/spread.ts';

/** A process's measurement, with the JSON of its last line in place of any field of the same name. */
export async function reported<Report>(command: readonly string[]): Promise<Measurement & Report> {
  const measurement = await measure(command);
  return { ...measurement, ...JSON.parse(measurement.stdout.trim().split('\n').at(-1) ?? '') };
}

export const script = (name: string): string => packageFile(`bench/fitting/${name}`);

export const tripcastScript = (name: string): string[] => [process.execPath, '--import', 'tsx', script(name)];

export const secondsOf = (runs: readonly Measurement[]): number[] => runs.map(({ seconds }) => seconds);

export function usageText(runs: readonly Measurement[]): string {
  const megabytes = medianOf(runs.map(({ peakMegabytes }) => peakMegabytes));
  return `${medianOf(secondsOf(runs)).toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}
