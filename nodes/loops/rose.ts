import { cos, defineNode, inlet, mix, outlet, point, sin, type Point, type Signal } from '../../src/kernel/index.ts';
import { windings } from '../../src/kernel/winding.ts';

export default defineNode({
  type: 'rose',
  summary: 'A flower of petals, from two circles added',
  description:
    'With whole turns that share no factor, it has |turns1 - turns2| petals. The paper adds two unit circles. Here ' +
    'they share a radius of 1, by the balance.',
  equation:
    'x + iy = (1 - balance) * exp(2pi i (turns1 * phase + offset1)) + balance * exp(2pi i (turns2 * phase + offset2))',
  source: 'Putnam 2014, equation 4',
  aliases: ['rhodonea', 'flower', 'spirograph', 'trochoid'],
  params: {
    turns1: inlet.knob("The first circle's turns in a lap", { default: 3, min: -16, max: 16, step: 1 }),
    turns2: inlet.knob("The second circle's turns in a lap", { default: -2, min: -16, max: 16, step: 1 }),
    offset1: inlet.knob("Added to the first circle's angle", { default: 0, min: 0, max: 1, unit: 'turns' }),
    offset2: inlet.knob("Added to the second circle's angle", { default: 0, min: 0, max: 1, unit: 'turns' }),
    balance: inlet.knob('From the first circle to the second. At a half the petals meet', {
      default: 0.5,
      min: 0,
      max: 1,
    }),
  },
  outlets: { loop: outlet.loop('The curve') },
  build: ({ turns1, turns2, offset1, offset2, balance }, node) => ({
    loop(phase: Signal): Point {
      const wind = windings(node, phase);
      const [first, second] = [wind('1', turns1).add(offset1), wind('2', turns2).add(offset2)];
      return point(mix(cos(first), cos(second), balance), mix(sin(first), sin(second), balance));
    },
  }),
});
