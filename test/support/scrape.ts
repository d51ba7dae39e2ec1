/** The values of a metric in Prometheus's text, in series that hold all of these labels. */
export function valuesOf(text, name, labels = {}) {
  const wanted = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
  return text
    .split('\n')
    .filter((line) => line.startsWith(`${name}{`) && wanted.every((label) => line.includes(label)))
    .map((line) => Number(line.slice(line.lastIndexOf(' '))));
}

/** Each metric's name and type, as in `tripcast_ready gauge`. */
export function declaredIn(text) {
  return [...text.matchAll(/^# TYPE (.*)$/gm)].map(([, declared]) => declared).sort();
}
