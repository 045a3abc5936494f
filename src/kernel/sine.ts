/**
 * sin(2 pi r) = r (1/4 - r^2) P(r^2) for r in [-1/2, 1/2], where these are P's coefficients.
 * A minimax fit with an error under 1.3e-11, exact at every quarter turn.
 */
export const SINE_COEFFICIENTS = [
  25.132741227084228, -64.83584375521912, 67.0776059627399, -38.51261445076121, 14.178979051861134, -3.6220714993937793,
  0.6148317088154565,
] as const;

const [c0, c1, c2, c3, c4, c5, c6] = SINE_COEFFICIENTS;

/** The emitter repeats this exact order of operations. `r` is in turns, within [-1/2, 1/2]. */
export function centredSine(r: number): number {
  const u = r * r;
  const u2 = u * u;
  return r * (0.25 - u) * (c0 + c1 * u + u2 * (c2 + c3 * u) + u2 * u2 * (c4 + c5 * u + u2 * c6));
}

/** Rounds halves to the even neighbour, as WebAssembly's `nearest` does. */
export function nearest(x: number): number {
  const up = Math.round(x);
  return up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
}

/** The kernel's sine for plain numbers, such as a filter's table. In turns. */
export function sineOfTurns(turns: number): number {
  return centredSine(turns - nearest(turns));
}
