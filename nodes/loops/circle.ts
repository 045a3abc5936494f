import { byAxis, defineNode, inlet, outlet, unitCircle, type Point, type Signal } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'circle',
  summary: 'The plain circle, whose projection is the sine',
  equation: 'x = radius * cos(2pi phase); y = radius * sin(2pi phase)',
  source: 'Essl 2022, equation 1',
  params: { radius: inlet.knob('The size', { default: 1, min: 0, max: 2 }) },
  outlets: { loop: outlet.loop('The circle') },
  build: ({ radius }) => ({
    loop(phase: Signal): Point {
      const at = unitCircle(phase);
      return byAxis((axis) => at[axis].mul(radius));
    },
  }),
});
