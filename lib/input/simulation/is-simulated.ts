import type { Station } from '../../../schemas/reference.ts';

/** Ends every simulated station's name, so that the label survives files and topics. */
export const SIMULATED_LABEL = '(simulated)';

export function isSimulated(stations: readonly Station[]): boolean {
  return stations.some(({ name }) => name.endsWith(SIMULATED_LABEL));
}
