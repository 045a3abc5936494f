import { defineNode, inlet, outlet, type Point, type Signal } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'warp',
  summary: 'Changes the speed along a loop by a wave, and keeps its shape: phase distortion',
  description: 'With a sine, an amount over 0.16 makes the point run backwards for part of the lap.',
  equation: 'loop(phase) = loop(phase + amount * wave(phase) + shift)',
  source: 'Essl 2021, section 7.2',
  aliases: ['phase distortion', 'kink~'],
  params: {
    loop: inlet.loop('The curve. Unwired, a circle'),
    wave: inlet.wave('How far each phase is moved. Unwired, a sine'),
    amount: inlet.knob('The depth', { default: 0.1, min: -1, max: 1, unit: 'turns' }),
    shift: inlet.knob('Moves the start along the loop', { default: 0, min: 0, max: 1, unit: 'turns' }),
  },
  outlets: { loop: outlet.loop('The same curve, at its new pace') },
  build: ({ loop, wave, amount, shift }) => ({
    loop: (phase: Signal): Point => loop(phase.add(shift).add(wave(phase).mul(amount))),
  }),
});
