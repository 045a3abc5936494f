import { byAxis, defineNode, inlet, outlet, type Point, type Signal } from '../../src/kernel/index.ts';

const DISTANCE = { default: 0, min: -1, max: 1 };

export default defineNode({
  type: 'move',
  summary: 'Shifts a loop in space',
  description: 'It adds an offset to the wave. In a modulator or a feedback path, that bends the pitch.',
  equation: 'loop = loop + (x, y, z)',
  aliases: ['translate', 'shift'],
  params: {
    loop: inlet.loop('The curve. Unwired, a circle'),
    x: inlet.knob('Across', DISTANCE),
    y: inlet.knob('Up', DISTANCE),
    z: inlet.knob('Out of the plane', DISTANCE),
  },
  outlets: { loop: outlet.loop('The moved curve') },
  build: ({ loop, ...by }) => ({
    loop(phase: Signal): Point {
      const at = loop(phase);
      return byAxis((axis) => at[axis].add(by[axis]));
    },
  }),
});
