import { parsed, type Setting } from './setting.ts';

/** Event seconds per second; `max` is Infinity. */
export function speedSetting(usually: string): Setting<number> {
  return parsed('N|max', `event seconds per second (default: ${usually})`, (text) => {
    const speed = text === 'max' ? Infinity : Number(text);
    if (!(speed > 0)) throw new Error('a number above 0, or max');
    return speed;
  });
}
