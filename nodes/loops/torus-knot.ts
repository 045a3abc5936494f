import { cos, defineNode, inlet, outlet, point, sin, type Point, type Signal } from '../../src/kernel/index.ts';
import { windings } from '../../src/kernel/winding.ts';

export default defineNode({
  type: 'torus-knot',
  summary: 'A path that winds round a torus and through its hole',
  description: 'It is a true knot when k and l share no factor. Type a count that is not whole and it slowly turns.',
  equation: 'x + iy = (q + cos(2pi l phase)) * exp(2pi i k phase); z = sin(2pi l phase)',
  source: 'Essl 2021, equations 17 to 19',
  aliases: ['knot', 'trefoil'],
  params: {
    k: inlet.knob('Turns round the axis in a lap', { default: 2, min: -16, max: 16, step: 1 }),
    l: inlet.knob('Turns through the hole in a lap', { default: 3, min: -16, max: 16, step: 1 }),
    q: inlet.knob('The radius of the ring, where that of the tube is 1', { default: 2, min: 0, max: 4 }),
  },
  presets: { trefoil: { k: 2, l: 3 }, cinquefoil: { k: 2, l: 5 }, '5:7': { k: 5, l: 7 } },
  outlets: { loop: outlet.loop('The knot') },
  build: ({ k, l, q }, node) => ({
    loop(phase: Signal): Point {
      const wind = windings(node, phase);
      const [around, through] = [wind('k', k), wind('l', l)];
      const radius = q.add(cos(through));
      return point(cos(around).mul(radius), sin(around).mul(radius), sin(through));
    },
  }),
});
