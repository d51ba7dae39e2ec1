/** East Asian keyboards type these full-width forms, each 0xFEE0 above its plain one. */
const LETTERS_AND_DIGITS = /[０-９Ａ-Ｚａ-ｚ]/g;
const ALL_FORMS = /[！-～\u3000]/g;
/** Text with no other script, such as a time or a number. JavaScript and DuckDB both read this pattern. */
export const ONLY_WIDTH_FORMS = '^[ -~！-～\u3000]*$';

const ONLY_FORMS = new RegExp(ONLY_WIDTH_FORMS);
const plain = (form: string): string => form.normalize('NFKC');

/** `１０１` is `101`, and `８：３０` is `8:30`. Among Chinese or Japanese words, full-width punctuation is the usual one. */
export function plainWidth(text: string): string {
  if (text.search(ALL_FORMS) === -1) return text;
  return text.replace(ONLY_FORMS.test(text) ? ALL_FORMS : LETTERS_AND_DIGITS, plain);
}
