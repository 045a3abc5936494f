import { cos, defineNode, inlet, outlet, point, sin, type Point, type Signal } from '../../src/kernel/index.ts';
import { windings } from '../../src/kernel/winding.ts';

export default defineNode({
  type: 'lissajous',
  summary: 'A sine wound round a cylinder, which is a Lissajous figure from the side',
  description: 'Its x and y are a circle. Take x and z for the figure.',
  equation: 'x + iy = exp(2pi i (turns1 * phase + offset1)); z = cos(2pi (turns2 * phase + offset2))',
  source: 'Putnam 2014, equation 3',
  aliases: ['cylinder'],
  params: {
    turns1: inlet.knob('Turns round the cylinder in a lap', { default: 2, min: -16, max: 16, step: 1 }),
    turns2: inlet.knob('Swings along it in a lap', { default: 3, min: -16, max: 16, step: 1 }),
    offset1: inlet.knob('Added to the angle round it', { default: 0, min: 0, max: 1, unit: 'turns' }),
    offset2: inlet.knob('Added to the phase of the swing', { default: 0.25, min: 0, max: 1, unit: 'turns' }),
  },
  outlets: { loop: outlet.loop('The curve') },
  build: ({ turns1, turns2, offset1, offset2 }, node) => ({
    loop(phase: Signal): Point {
      const wind = windings(node, phase);
      const around = wind('1', turns1).add(offset1);
      return point(cos(around), sin(around), cos(wind('2', turns2).add(offset2)));
    },
  }),
});
