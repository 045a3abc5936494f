import { MEASURED } from './measures.ts';

const LONGEST_PERIOD = 64;
/** An orbit is locked if it comes back, twice running, to within this many turns over the count of steps measured. */
const RETURN_TOLERANCE = 0.02;
/** A slope of 0 would make the exponent minus infinity. */
const FLATTEST = 1e-12;

/** One cell's record of a circle map: `MEASURED` numbers each, in every other word from where it starts. */
export interface Orbit {
  readonly words: Float64Array;
  /** The start of the advances or the slopes. */
  readonly values: number;
  /** The start of the count of steps in each sample. */
  readonly steps: number;
}

function stepsAt({ words, steps }: Orbit, sample: number): number {
  return words[steps + 2 * sample];
}

/** The mean advance in turns a step. Not a number if the map took no step. */
export function windingNumber(orbit: Orbit): number {
  let [turns, steps] = [0, 0];
  for (let n = 0; n < MEASURED; n++) {
    const count = stepsAt(orbit, n);
    turns += count * orbit.words[orbit.values + 2 * n];
    steps += count;
  }
  return turns / steps;
}

/** The mean of ln |slope|. Slopes are multiplied for as long as they stay in range, which saves most logarithms. */
export function lyapunovExponent(orbit: Orbit): number {
  let [sum, product, steps] = [0, 1, 0];
  for (let n = 0; n < MEASURED; n++) {
    const count = stepsAt(orbit, n);
    if (count === 0) continue;
    const slope = Math.max(FLATTEST, Math.abs(orbit.words[orbit.values + 2 * n]));
    steps += count;
    if (count === 1) product *= slope;
    else sum += count * Math.log(slope);
    if (product > 1e-100 && product < 1e100) continue;
    sum += Math.log(product);
    product = 1;
  }
  return (sum + Math.log(product)) / steps;
}

/** The fewest steps in which the end of the orbit makes a whole number of turns, or 0 if it does not repeat. */
export function periodOf(orbit: Orbit): number {
  let measured = 0;
  for (let n = 0; n < MEASURED; n++) measured += stepsAt(orbit, n);
  const tolerance = RETURN_TOLERANCE / measured;
  const turnsInLast: number[] = [];
  let [turns, steps] = [0, 0];
  for (let n = MEASURED - 1; n >= 0 && steps < 2 * LONGEST_PERIOD; n--) {
    const count = stepsAt(orbit, n);
    turns += count * orbit.words[orbit.values + 2 * n];
    steps += count;
    turnsInLast[steps] = turns;
  }
  for (let period = 1; period <= LONGEST_PERIOD; period++) {
    const whole = Math.round(turnsInLast[period]);
    const returns = (laps: number): boolean => Math.abs(turnsInLast[laps * period] - laps * whole) < tolerance;
    if (returns(1) && returns(2)) return period;
  }
  return 0;
}
