import {
  byAxis,
  defineNode,
  floor,
  fract,
  inlet,
  outlet,
  polynomial,
  setting,
  signal,
  table,
  type Point,
  type Signal,
} from '../../src/kernel/index.ts';

const DIAMOND = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];
const L_SHAPE = [
  [0.65, 0.65],
  [0.75, -0.7],
  [-0.8, -0.85],
  [0.6, -0.6],
];

/** The four control values around a segment, which runs from the second to the third. */
type Controls = readonly [Signal, Signal, Signal, Signal];

/** Equation 9, as the coefficients of a cubic. */
function cubic([before, from, to, after]: Controls, s: Signal): Signal[] {
  const leaving = to.sub(before).mul(s);
  const arriving = after.sub(from).mul(s);
  const rise = to.sub(from);
  return [from, leaving, rise.mul(3).sub(leaving.mul(2)).sub(arriving), leaving.add(arriving).sub(rise.mul(2))];
}

/** Looks up a row of signals by segment. */
function rows(bySegment: readonly (readonly Signal[])[]): (segment: Signal) => Signal[] {
  const columns = bySegment[0].map((_, column) => table(bySegment.map((row) => row[column])));
  return (segment) => columns.map((column) => column(segment));
}

export default defineNode({
  type: 'spline',
  summary: 'A closed curve through points that you can move',
  description:
    'A cardinal spline. Tension 0 is the smooth Catmull-Rom curve, 1 gives straight edges, and higher values throw ' +
    'loops at the corners. Each segment takes an equal share of the phase, so the speed along the curve is not even.',
  equation: 'a cubic through each four points, with slopes s * (next - previous), where s = (1 - tension) / 2',
  source: 'Essl 2022, equations 9 to 11',
  aliases: ['curve', 'catmull-rom', 'shape'],
  params: {
    points: setting.points('The control points, in 2-D or 3-D', {
      default: DIAMOND,
      fewest: 2,
      most: 64,
      min: -1,
      max: 1,
    }),
    tension: inlet.knob('How the curve runs between the points', { default: 0, min: -1, max: 5 }),
  },
  presets: { diamond: { points: DIAMOND }, 'L-shape': { points: L_SHAPE } },
  outlets: { loop: outlet.loop('The curve') },
  build({ points, tension }, node) {
    const count = points.length;
    const s = signal(1).sub(tension).mul(0.5);
    const coefficientsOf = (axis: keyof Point): ((segment: Signal) => Signal[]) => {
      const at = (n: number): Signal => points[(n + count) % count][axis];
      const controls = points.map((_, n): Controls => [at(n - 1), at(n), at(n + 1), at(n + 2)]);
      if (!node.isWired('tension')) return rows(controls.map((each) => cubic(each, s)));
      // A moving tension would refill the whole table each sample, so only the one cubic is worked out.
      const controlsAt = rows(controls);
      return (segment) => cubic(controlsAt(segment) as unknown as Controls, s);
    };
    const coefficients = { x: coefficientsOf('x'), y: coefficientsOf('y'), z: coefficientsOf('z') };
    return {
      loop(phase: Signal): Point {
        const position = fract(phase).mul(count);
        return byAxis((axis) => polynomial(fract(position), coefficients[axis](floor(position))));
      },
    };
  },
});
