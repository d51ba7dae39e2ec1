import type { Point } from '../../base/geo/geodesic.ts';

export const TRAVEL_MODES = ['bicycle', 'drive', 'walk', 'two-wheeler'] as const;
export type TravelMode = (typeof TRAVEL_MODES)[number];

export interface Way {
  readonly metres: number;
  readonly seconds: number;
}

/** `way` is null where the provider is sure that there is none. */
export type Answer = { readonly way: Way | null } | Failure;

export interface Failure {
  readonly problem: string;
  /** Asking again may help. */
  readonly passing: boolean;
}

export type Reply =
  /** One answer for each destination. */
  | { readonly kind: 'answers'; readonly answers: readonly Answer[] }
  /** The whole request failed, for now. One that was cut short may still be billed. */
  | { readonly kind: 'trouble'; readonly problem: string; readonly billed: boolean; readonly waitSeconds?: number }
  | { readonly kind: 'too_many_destinations' };

export interface RouteProvider {
  readonly name: string;
  readonly billed: boolean;
  readonly maxDestinations: number;
  readonly elementsPerMinute: number;
  /** One origin at a time: a square matrix would be billed for pairs that nobody rides. Throws if all is in vain. */
  ask(origin: Point, destinations: readonly Point[], signal?: AbortSignal): Promise<Reply>;
}
