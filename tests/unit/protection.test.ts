import { describe, expect, it } from 'vitest';
import { compile } from '../../src/compiler/compile.ts';
import { amplitudeAt, decibels, largestError, largestStep, peak } from '../support/measure.ts';
import { noteOn, patchOf, perform, play } from '../support/sound.ts';

const RATE = 48000;
const CEILING = 10 ** (-1 / 20);
const protectedRender = (patch, frames = RATE) => play(patch, frames, { raw: false });
const sineAt = (level, freq = 1000) =>
  patchOf({ osc: ['oscillator', { freq }], out: ['output', { level }] }, ['osc.out out.left']);

describe('output protection', () => {
  it('leaves a quiet tone as it is, 63 samples later', () => {
    const { left } = protectedRender(sineAt(0.5));
    const expected = (n) => 0.5 * Math.sin((2 * Math.PI * 1000 * (n + 24000 + 1 - 63)) / RATE);
    expect(largestError(left.subarray(24000, 25000), expected)).toBeLessThan(0.003);
  });

  it.each([1, 4, 1e9])('holds a tone of level %d under -1 dBFS, as a 32-bit float too', (level) => {
    const highest = Math.fround(peak(protectedRender(sineAt(level)).left));
    expect(highest).toBeLessThanOrEqual(CEILING);
    expect(highest).toBeGreaterThan(0.98 * CEILING);
  });

  it('limits by gain, not by clipping', () => {
    const steady = protectedRender(sineAt(4, 997)).left.subarray(24000, 40000);
    expect(decibels(amplitudeAt(steady, 3 * 997, RATE))).toBeLessThan(-60);
  });

  it('holds lone peaks and chaos in either channel', () => {
    const nodes = {
      map: ['circle-map', { omega: 0.11, k: 6.4, clock: 'held', stepRate: 700 }],
      spike: ['sheaf-filter', { b: [9, -9], a: [1] }],
    };
    const { right } = protectedRender(patchOf(nodes, ['map.out spike.in', 'spike.out out.right']));
    expect(peak(right)).toBeLessThanOrEqual(CEILING);
    expect(peak(right)).toBeGreaterThan(0.8);
  });

  it('removes DC, and fades in and out', () => {
    const { left } = protectedRender(patchOf({ offset: ['add', { b: 0.8 }] }, ['offset.out out.left']));
    expect(peak(left.subarray(RATE / 2))).toBeLessThan(1e-6);
    const tone = protectedRender(sineAt(0.5, 3000)).left;
    expect(peak(tone.subarray(0, 96))).toBeLessThan(0.06);
    expect(peak(tone.subarray(-96))).toBeLessThan(0.06);
    expect(largestStep(tone)).toBeLessThan((1.01 * 0.5 * 2 * Math.PI * 3000) / RATE);
  });
});

describe('a node that runs away', () => {
  const runaway = (gain) =>
    patchOf({ osc: ['oscillator', { freq: 1000 }], hit: 'impulse', loop: ['multiply', { b: gain }] }, [
      'hit.out loop.a',
      'loop.out loop.a',
      'loop.out out.left',
      'osc.out out.left',
    ]);

  it.each([1.1, -3, 1e200])('with a gain of %d is reset and flagged, and the rest plays on', (gain) => {
    const faults = new Set();
    const { owners } = compile(runaway(gain)).schedule;
    const { left } = play(runaway(gain), 2000, { onFault: (owner) => faults.add(owners[owner]) });
    expect([...faults]).toEqual(['loop']);
    expect(left.every((sample) => Number.isFinite(Math.fround(sample)))).toBe(true);
    expect(largestError(left.subarray(512), (n) => Math.sin((2 * Math.PI * 1000 * (n + 513)) / RATE))).toBeLessThan(
      1e-9,
    );
  });

  it('is reset in its own voice alone', () => {
    // The feedback is the note's velocity, doubled: stable for the soft note, and not for the hard one.
    const nodes = { note: 'note', twice: ['multiply', { b: 2 }], hit: 'impulse', loop: 'multiply' };
    const wires = [
      'note.velocity twice.a',
      'twice.out loop.b',
      'note.gate hit.trigger',
      'hit.out loop.a',
      'loop.out loop.a',
      'loop.out out.left',
    ];
    const { left } = play(patchOf(nodes, wires, { voices: 2 }), 400, { midi: [noteOn(0, 60, 63), noteOn(0, 64, 127)] });
    expect(largestError(left.subarray(128), (n) => (126 / 127) ** (n + 129))).toBeLessThan(1e-12);
  });
});

it('state that dies away becomes zero, and is never denormal', () => {
  const patch = patchOf(
    { hit: 'impulse', ring: ['resonator', { radius: 0.99 }], string: ['string', { sustain: 0.3, freq: 900 }] },
    ['hit.out ring.in', 'hit.out string.in', 'ring.out out.left', 'string.out out.left'],
  );
  const sound = perform(patch, 700);
  expect(peak(sound.subarray(-10000))).toBe(0);
  expect(sound.filter((sample) => sample !== 0 && Math.abs(sample) < 1e-100)).toHaveLength(0);
});
