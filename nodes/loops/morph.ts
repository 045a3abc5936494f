import { byAxis, defineNode, inlet, mix, outlet, type Point, type Signal } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'morph',
  summary: 'Deforms one loop into another',
  description: 'Each point moves in a straight line to the point of the same phase. Beyond 0 and 1 it keeps going.',
  equation: 'loop = a + (b - a) * mix',
  source: 'Essl 2022, section 4',
  aliases: ['interpolate', 'homotopy'],
  params: {
    a: inlet.loop('The curve at 0. Unwired, a circle'),
    b: inlet.loop('The curve at 1. Unwired, a circle'),
    mix: inlet.knob('From a to b', { default: 0.5, min: 0, max: 1 }),
  },
  outlets: { loop: outlet.loop('The curve between them') },
  build: ({ a, b, mix: amount }) => ({
    loop(phase: Signal): Point {
      const [from, to] = [a(phase), b(phase)];
      return byAxis((axis) => mix(from[axis], to[axis], amount));
    },
  }),
});
