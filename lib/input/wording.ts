const SHOWN_CHARACTERS = 60;

/** A user's text inside a message: short, on one line, and unable to steer a terminal. */
export function quoted(text: string): string {
  const plain = text.replace(/\p{Cc}/gu, ' ');
  return `"${plain.length > SHOWN_CHARACTERS ? `${plain.slice(0, SHOWN_CHARACTERS)}…` : plain}"`;
}

export function listed(items: readonly string[], most = 20): string {
  const rest = items.length - most;
  return items.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
