/** Points at evenly spaced phases from 0. A wave is in `y`, and its `x` is the phase. */
export interface Curve {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
}

export type Vector = readonly [x: number, y: number, z: number];

/** Depth below this share of a curve's size is rounding error. */
const FLATNESS = 1e-6;

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

export function fraction(turns: number): number {
  return turns - Math.floor(turns);
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let n = 0; n < values.length; n++) peak = Math.max(peak, Math.abs(values[n]));
  return peak;
}

/** The distance of the farthest point from the origin. */
export function radiusOf({ x, y, z }: Curve): number {
  let square = 0;
  for (let n = 0; n < x.length; n++) square = Math.max(square, x[n] ** 2 + y[n] ** 2 + z[n] ** 2);
  return Math.sqrt(square);
}

export function isFlat(curve: Curve): boolean {
  return peakOf(curve.z) <= FLATNESS * radiusOf(curve);
}

export function lengthOf({ x, y, z }: Readonly<Record<keyof Curve, ArrayLike<number>>>): number {
  let length = 0;
  for (let n = 1; n < x.length; n++) {
    length += Math.sqrt((x[n] - x[n - 1]) ** 2 + (y[n] - y[n - 1]) ** 2 + (z[n] - z[n - 1]) ** 2);
  }
  return length;
}

/** False for a curve whose ratios are not whole, so that its end lies far from its start. */
export function isClosed({ x, y, z }: Curve): boolean {
  const gap = (a: number, b: number): number => Math.hypot(x[a] - x[b], y[a] - y[b], z[a] - z[b]);
  const last = x.length - 1;
  return gap(last, 0) <= 3 * Math.max(gap(0, 1), gap(last - 1, last));
}

/** One axis at any phase, on a straight line between the points. */
export function valueAt(axis: Float64Array, phase: number): number {
  const place = fraction(phase) * axis.length;
  const index = Math.floor(place) % axis.length;
  return axis[index] + (axis[(index + 1) % axis.length] - axis[index]) * fraction(place);
}

export function pointAt({ x, y, z }: Curve, phase: number): Vector {
  return [valueAt(x, phase), valueAt(y, phase), valueAt(z, phase)];
}
