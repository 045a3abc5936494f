/**
 * sin(2 pi r) = SINE_SCALE r (1/4 - u) f1 f2 f3 for r in [-1/2, 1/2], where u = r^2 and each factor is (u + a)^2 + b,
 * with these as [a, b]. A minimax fit with an error under 1.3e-11, exact at every quarter turn. In factors it takes
 * fewer operations than by powers, and they run side by side, which is what a feedback loop waits for.
 */
export const SINE_FACTORS = [
  [-1.4222518481829847, 1.361469126432444],
  [-0.28201140485802156, 8.044494391124005],
  [-1.2413163644872716, -0.05408386173716133],
] as const;
export const SINE_SCALE = 0.6148317088154563;

const [[a1, b1], [a2, b2], [a3, b3]] = SINE_FACTORS;

/** The emitter repeats this exact order of operations. `r` is in turns, within [-1/2, 1/2]. */
export function centredSine(r: number): number {
  const u = r * r;
  const pair = ((u + a1) * (u + a1) + b1) * ((u + a2) * (u + a2) + b2);
  return pair * (((u + a3) * (u + a3) + b3) * (r * SINE_SCALE * (0.25 - u)));
}

/** Rounds halves to the even neighbour, as WebAssembly's `nearest` does. */
export function nearest(x: number): number {
  const up = Math.round(x);
  return up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
}
