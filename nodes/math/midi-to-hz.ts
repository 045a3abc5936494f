import { clamp, defineNode, inlet, outlet, pitchToHz } from '../../src/kernel/index.ts';

/** Far beyond hearing on both sides, and far short of overflow. */
const FURTHEST_PITCH = 300;

export default defineNode({
  type: 'midi-to-hz',
  summary: 'Turns a MIDI note number, whole or not, into a frequency',
  equation: 'freq = 440 * 2^((pitch - 69) / 12)',
  aliases: ['mtof', 'mtof~', 'midicps'],
  params: { pitch: inlet.knob('60 is middle C', { default: 60, min: 0, max: 127, unit: 'MIDI' }) },
  outlets: { freq: outlet.signal('The frequency', { unit: 'Hz' }) },
  build: ({ pitch }) => ({ freq: pitchToHz(clamp(pitch, -FURTHEST_PITCH, FURTHEST_PITCH)) }),
});
