/** One spelling for text that looks the same: accents composed, no invisible characters, only ordinary spaces. */
export function tidyText(text: string): string {
  const visible = text.replace(/[\0\u200b\ufeff]/g, '').replaceAll('\u00a0', ' ');
  return visible.normalize('NFC').trim();
}

export function tidyTextSql(text: string): string {
  const visible = String.raw`replace(regexp_replace(${text}, '[\x00\x{200b}\x{feff}]', '', 'g'), chr(160), ' ')`;
  return `trim(nfc_normalize(${visible}))`;
}
