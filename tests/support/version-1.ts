import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** Files, a link and a library as version 1 wrote them. Once released, nothing in here may change. */
export const VERSION_1 = new URL('../fixtures/version-1/', import.meta.url);

export const fixture = (path) => readFileSync(new URL(path, VERSION_1));

const NOTES = [
  { key: 57, start: 0, seconds: 0.6 },
  { key: 64, start: 0.3, seconds: 0.5, velocity: 0.5 },
];

/** With the API's `render`: the first second, raw, with two notes played. */
export const soundOf = (render, patch) => render(patch, { seconds: 1, notes: NOTES, raw: true });

export function soundHash(render, patch) {
  const { left, right } = soundOf(render, patch);
  return createHash('sha256').update(left).update(right).digest('hex').slice(0, 32);
}
