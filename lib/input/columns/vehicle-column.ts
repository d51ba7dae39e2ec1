import type { Fit } from './column-picker.ts';
import { wordsOf } from './name-meaning.ts';

const MOST_VEHICLE_KINDS = 60;

// Names are matched without their spaces, as some languages join these words and others put the kind first.
const VEHICLE = `(?:rideable|vehicle|bike|bicycle|cycle|scooter|car|cab|taxi|truck|vehicule|velo|vehiculo|veiculo|veicolo
  |bicicleta|bicicletta|bici|fahrzeug|fahrrad|rad|voertuig|fiets|sykkel|cykel|kjoretoy|fordon|pyora|rower|roweru|자전거)s?`;
const KIND =
  '(?:type|kind|class|category|model|modele|modelo|modell|modello|categorie|categoria|tipo|typ|tyyppi|art|구분|종류)s?';
const OF = '(?:of|de|du|di)?';
const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern.replace(/\s/g, '').normalize('NFKD')})$`);

/** The best first. `vehicle_type_id`, as GBFS has it, is the id of a kind and not of a vehicle. */
const NAMES = [
  whole(`.*(?:${VEHICLE}${KIND}|${KIND}${OF}${VEHICLE})(?:name)?`),
  whole(`.*${VEHICLE}${KIND}(?:id|code)`),
  whole(`(?:${VEHICLE})?(?:formfactor|propulsion(?:types?)?|(?:is)?(?:electric|ebike)(?:${VEHICLE})?)`),
];
const BARE_NAME = whole(VEHICLE);

const joined = (name: string): string => wordsOf(name).join('');

/** Under a name such as `vehicle` may stand the kind or the id. An id has digits. */
export const mayBeVehicleId = (name: string, text: string): boolean => /\d/.test(text) && BARE_NAME.test(joined(name));

/** The kind of vehicle, and never its id. */
export const vehicleFit: Fit = (_, { name, sample }) => {
  const words = joined(name);
  const rank = [...NAMES, BARE_NAME].findIndex((pattern) => pattern.test(words));
  if (rank < 0 || new Set(sample).size > MOST_VEHICLE_KINDS) return null;
  return sample.some((text) => mayBeVehicleId(name, text)) ? null : -rank;
};
