// A column that says who rides is used only if it is opted into, and then as a category, of which only a hash is stored.
import type { PipelineEvent } from '../../../schemas/events.ts';
import type { FeatureColumn } from '../settings/model-settings.ts';
import { hashedText } from './category.ts';

const PERSON = `user|rider|customer|client|member|subscriber|passholder|account|card|person|driver|courier|usuario|usager
  |utilisateur|utente|nutzer|benutzer|kunden?|fahrer|bruker|gebruiker|klant`;
const ID = 'id|uuid|guid|key|hash|token|number|num|nummer|no|nr|code|name';
const VEHICLE = 'bike|bicycle|vehicle|scooter|car|battery|fleet';

/** Over a name's words, with a space between them. Words that were run together are found too. */
const PERSONAL = new RegExp(
  [
    `\\b(${PERSON})s? ?(${ID})\\b|\\b(passenger|membership) ?(id|name)\\b|\\b(id|numero|nombre) (del? )?(${PERSON})\\b`,
    '^(user|rider|customer|client|driver|uid)$|\\b(first|last|full|sur) ?name\\b|\\b(hack|driver) ?licen[cs]e\\b',
    'gender|\\b(sex|sexe|sexo|sesso|genero|genre|geschlecht|geslacht|kjonn|sukupuoli|plec|male|female)\\b|성별',
    'birth|geburt|geboorte|naissance|nacimiento|nascimento|nascita|fodsel|\\b(dob|yob|born|jahrgang)\\b|생년',
    `(?<!(${VEHICLE}) )\\b(age|edad|idade|leeftijd)\\b(?! (of )?(${VEHICLE}))|연령`,
    '\\b(e ?mail|(tele)?phone)\\b|^((home|user|rider|member) )?(zip|post|postal) ?(code)?$|\\bhome address\\b',
  ]
    .join('|')
    .replace(/\n */g, '')
    .normalize('NFKD'),
);

const verdicts = new Map<string, boolean>();

/** Whether a trip's column says who rides, going by its name. */
export function isPersonal(name: string): boolean {
  let verdict = verdicts.get(name);
  if (verdict === undefined) {
    const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').replaceAll('ø', 'o');
    const words = plain.replace(/([a-z])([A-Z])/g, '$1 $2').match(/\p{L}+/gu) ?? [];
    verdict = PERSONAL.test(words.join(' ').toLowerCase());
    if (verdicts.size >= 10_000) verdicts.clear();
    verdicts.set(name, verdict);
  }
  return verdict;
}

/** `fixed` are the columns that a pipeline or a model has already. One that was set up as a number has to stay one. */
const isHashed = (name: string, fixed: readonly FeatureColumn[]): boolean =>
  isPersonal(name) && !fixed.some((column) => column.name === name && column.kind === 'number');

/** The columns of trips, with the personal ones as categories. */
export function withPersonalCategories(
  columns: readonly FeatureColumn[],
  fixed: readonly FeatureColumn[] = [],
): FeatureColumn[] {
  return columns.map(({ name, kind }) => ({ name, kind: isHashed(name, fixed) ? 'category' : kind }));
}

export function personalAttributesOf(event: PipelineEvent): string[] {
  return 'attributes' in event ? Object.keys(event.attributes).filter(isPersonal) : [];
}

/** The event as it may be stored. It gives the same features as before. */
export function withPersonalHashed(event: PipelineEvent, fixed: readonly FeatureColumn[] = []): PipelineEvent {
  if (!('attributes' in event)) return event;
  let { attributes } = event;
  for (const name in event.attributes) {
    if (isHashed(name, fixed)) attributes = { ...attributes, [name]: hashedText(attributes[name]) };
  }
  return attributes === event.attributes ? event : { ...event, attributes };
}
