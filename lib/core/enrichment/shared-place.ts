import type { Place } from '../../../schemas/events.ts';
import type { Site } from './site.ts';

/**
 * A place that many events share. It remembers its site, which spares each of them a look-up by text. Without it, an
 * `sgd` backtest of a million trips takes 8% more CPU time.
 */
export class SharedPlace implements Place {
  readonly station: string | null;
  readonly zone: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
  #site: Site | null = null;
  #edition: symbol | null = null;

  constructor({ station, zone, latitude, longitude }: Place) {
    this.station = station;
    this.zone = zone;
    this.latitude = latitude;
    this.longitude = longitude;
  }

  /** `edition` stands for the reference data that the site was found in. */
  siteIn(edition: symbol): Site | null {
    return edition === this.#edition ? this.#site : null;
  }

  remember(edition: symbol, site: Site): void {
    this.#edition = edition;
    this.#site = site;
  }
}
