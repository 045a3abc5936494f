import { byAxis, defineNode, inlet, outlet, type Point, type Signal } from '../../src/kernel/index.ts';

const STRETCH = { default: 1, min: -2, max: 2 };

export default defineNode({
  type: 'scale-loop',
  summary: 'Resizes, stretches or mirrors a loop',
  equation: 'loop = size * (x * loop.x, y * loop.y, z * loop.z)',
  aliases: ['resize', 'stretch', 'mirror'],
  params: {
    loop: inlet.loop('The curve. Unwired, a circle'),
    size: inlet.knob('The factor for all three axes', { default: 1, min: 0, max: 2 }),
    x: inlet.knob('The factor across', STRETCH),
    y: inlet.knob('The factor upwards', STRETCH),
    z: inlet.knob('The factor out of the plane', STRETCH),
  },
  outlets: { loop: outlet.loop('The scaled curve') },
  build: ({ loop, size, ...stretch }) => ({
    loop(phase: Signal): Point {
      const at = loop(phase);
      return byAxis((axis) => at[axis].mul(size.mul(stretch[axis])));
    },
  }),
});
