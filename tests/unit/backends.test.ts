import { describe, expect, it } from 'vitest';
import { compile } from '../../src/compiler/compile.ts';
import { flatten } from '../../src/compiler/flatten.ts';
import { firstDifference, peak } from '../support/measure.ts';
import { randomPatch } from '../support/random-patch.ts';
import { interpret, noteOff, noteOn, play } from '../support/sound.ts';

const seeds = (count) => Array.from({ length: count }, (_, n) => n + 1);
const midi = [noteOn(3, 60), noteOn(70, 64, 90), noteOn(130, 67, 30), noteOff(200, 60), noteOn(260, 72)];

/** Returns whether the patch made a sound. */
function expectAgreement(patch, frames, seed) {
  const [emitted, interpreted] = [play(patch, frames, { midi }), interpret(patch, frames, { midi })];
  expect(firstDifference(emitted.left, interpreted.left), `seed ${seed}, left`).toBe(-1);
  expect(firstDifference(emitted.right, interpreted.right), `seed ${seed}, right`).toBe(-1);
  return peak(emitted.left) + peak(emitted.right) > 0;
}

describe('the WebAssembly and the interpreter agree bit for bit', () => {
  it('on random graphs with cycles', () => {
    const patches = seeds(150).map((seed) => randomPatch(seed));
    expect(patches.filter((patch) => flatten(patch).wires.some(({ delayed }) => delayed)).length).toBeGreaterThan(100);
    expect(patches.filter((patch, n) => expectAgreement(patch, 400, n + 1)).length).toBeGreaterThan(140);
  });

  it('on random graphs with voices, which the interpreter runs one at a time', () => {
    const sounding = seeds(80).filter((seed) => expectAgreement(randomPatch(seed, { voices: 3 }), 400, seed));
    expect(sounding.length).toBeGreaterThan(70);
  });

  it.each([1, 3])('on a graph large enough to be split into several functions, with %i voices', (voices) => {
    const patch = randomPatch(7, { count: 250, voices });
    expect(compile(patch).schedule.sample.length).toBeGreaterThan(2);
    expect(expectAgreement(patch, 300, 7)).toBe(true);
  });
});
