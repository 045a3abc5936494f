import {
  byAxis,
  defineNode,
  divideOrZero,
  floor,
  fract,
  inlet,
  mix,
  outlet,
  setting,
  signal,
  unitCircle,
  type Point,
  type Signal,
} from '../../src/kernel/index.ts';

export default defineNode({
  type: 'polygon',
  summary: 'A regular polygon or a star, with straight edges run at an even speed',
  description:
    'Its corners lie on the unit circle, the first at x = 1. Its shadow has only the harmonics next to the ' +
    'multiples of its number of sides. A number that is not whole gives one short side, so it can be swept.',
  equation: 'corner n is at the angle skip * n / sides; the edges join them in order',
  aliases: ['star', 'n-gon'],
  params: {
    sides: inlet.knob('How many sides, from 2', { default: 5, min: 2, max: 16, step: 1 }),
    skip: setting.integer('How many corners on each edge leads. With 2, five sides make a star', {
      default: 1,
      min: 1,
      max: 16,
    }),
  },
  outlets: { loop: outlet.loop('The polygon') },
  build({ sides, skip }) {
    const count = sides.max(2);
    const share = signal(1).div(count);
    return {
      loop(phase: Signal): Point {
        const lap = fract(phase);
        const from = floor(lap.mul(count)).mul(share);
        const to = from.add(share).min(1);
        const along = divideOrZero(lap.sub(from), to.sub(from));
        const [start, end] = [unitCircle(from.mul(skip)), unitCircle(to.mul(skip))];
        return byAxis((axis) => mix(start[axis], end[axis], along));
      },
    };
  },
});
