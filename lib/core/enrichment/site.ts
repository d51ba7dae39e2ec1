/** A place with all that is known of it at one time. Unknown coordinates are NaN. */
export interface Site {
  readonly id: string;
  readonly key: number;
  readonly isStation: boolean;
  readonly latitude: number;
  readonly longitude: number;
  readonly zoneName: string;
  /** Small and the same for every site of one id; -1 for bare coordinates. */
  readonly slot: number;
  /** Differs between any two sites that have a slot. */
  readonly serial: number;
}
