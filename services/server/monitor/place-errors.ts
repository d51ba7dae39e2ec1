const MOST_PLACES = 20_000;
/** Older trips fade once a place has had this many, so that the map shows the model as it is now. */
const MEMORY_TRIPS = 200;

export interface PlaceError {
  trips: number;
  mae: number;
}

export function addError(place: PlaceError, error: number): void {
  place.mae += (Math.abs(error) - place.mae) / Math.min(++place.trips, MEMORY_TRIPS);
}

/** The recent error of the trips that start at each station or zone. */
export class PlaceErrors {
  private readonly places = new Map<string, PlaceError>();

  add(id: string, error: number): void {
    const place = this.places.get(id);
    if (place !== undefined) addError(place, error);
    else if (id !== '' && this.places.size < MOST_PLACES) this.places.set(id, { trips: 1, mae: Math.abs(error) });
  }

  ids(): Iterable<string> {
    return this.places.keys();
  }

  of(id: string): Readonly<PlaceError> | undefined {
    return this.places.get(id);
  }
}
