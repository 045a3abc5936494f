import FFT from 'fft.js';
import { CellMeter } from '../../src/analysis/maps/cells.ts';
import { Grid } from '../../src/analysis/maps/grid.ts';
import { Planner } from '../../src/analysis/maps/plan.ts';

/** A meter for two knobs. The circle map, if one is measured, is the node `map`. */
export function meterFor(patch, measure, x = 'map.omega', y = 'map.k') {
  const { plan, values } = new Planner().prepare(patch, { x, y, measure, circleMap: 'map' });
  return new CellMeter(plan, values);
}

/** Omega across and k up, filled in this thread. */
export function gridOf(patch, measure, size, [fromX, toX] = [0, 1], [fromY, toY] = [0, 1.5]) {
  const [x, y] = [
    { title: 'omega', from: fromX, to: toX },
    { title: 'k', from: fromY, to: toY },
  ];
  const grid = new Grid(x, y, measure, size);
  const cells = Array.from({ length: size * size }, (_, rank) => grid.valuesOf(rank));
  const [xs, ys] = [0, 1].map((side) => cells.map((cell) => cell[side]));
  grid.append(meterFor(patch, measure).measure(xs, ys));
  return grid;
}

// The rest is the plain way, with Math.sin, fft.js and a full sort. It shares no code with the product.

const fft = new FFT(4096);
const blackman = Float64Array.from({ length: 4096 }, (_, n) => {
  const angle = (2 * Math.PI * n) / 4095;
  return 0.42 - 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
});
const [orbit, windowed, bins, magnitudes] = [4096, 4096, 8192, 2048].map((length) => new Float64Array(length));

/** The result is valid until the next call, as is that of `plainSpectrum`. */
export function plainCircleMap(omega, k) {
  const strength = k / (2 * Math.PI);
  let [x, sine] = [0, 0];
  for (let n = -1000; n < 4096; n++) {
    x += omega + strength * sine;
    x -= Math.floor(x);
    sine = Math.sin(2 * Math.PI * x);
    if (n >= 0) orbit[n] = sine;
  }
  return orbit;
}

export function plainSpectrum(samples) {
  for (let n = 0; n < 4096; n++) windowed[n] = samples[n] * blackman[n];
  fft.realTransform(bins, windowed);
  for (let n = 0; n < 2048; n++) magnitudes[n] = Math.sqrt(bins[2 * n] ** 2 + bins[2 * n + 1] ** 2);
  return magnitudes;
}

/** Sorts the spectrum in place. */
export function plainSparsity(spectrum) {
  let total = 0;
  for (let n = 0; n < spectrum.length; n++) total += spectrum[n];
  spectrum.sort();
  let [count, sum] = [0, 0];
  do sum += spectrum[spectrum.length - ++count];
  while (sum < total / 2);
  return count;
}
