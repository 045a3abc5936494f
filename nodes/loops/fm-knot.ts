import { cos, defineNode, inlet, outlet, point, sin, TAU, type Point, type Signal } from '../../src/kernel/index.ts';
import { windings } from '../../src/kernel/winding.ts';

export default defineNode({
  type: 'fm-knot',
  summary: 'Frequency modulation as a path on a cylinder',
  description: 'Its x and y are an FM tone, with the carrier at k and the modulator at l. Its z is the modulator.',
  equation: 'x + iy = exp(i * (2pi k phase + index * cos(2pi l phase))); z = sin(2pi l phase)',
  source: 'Essl 2021, equations 20 to 22',
  params: {
    k: inlet.knob("The carrier's turns in a lap", { default: 2, min: -16, max: 16, step: 1 }),
    l: inlet.knob("The modulator's turns in a lap", { default: 3, min: -16, max: 16, step: 1 }),
    index: inlet.knob('The FM index, in radians', { default: 1, min: 0, max: 8 }),
  },
  outlets: { loop: outlet.loop('The knot') },
  build: ({ k, l, index }, node) => ({
    loop(phase: Signal): Point {
      const wind = windings(node, phase);
      const modulator = wind('l', l);
      const carrier = wind('k', k).add(cos(modulator).mul(index.div(TAU)));
      return point(cos(carrier), sin(carrier), sin(modulator));
    },
  }),
});
