import { clamp, type Vector } from '../../analysis/curve.ts';
import { TAU } from '../../kernel/index.ts';
import { rounded } from './points.ts';

/** A projection's knobs, in turns. */
export interface Bearing {
  readonly angle: number;
  readonly tilt: number;
}

/** The unit vector along which a projection measures a loop. */
export function directionOf({ angle, tilt }: Bearing): Vector {
  const level = Math.cos(TAU * tilt);
  return [Math.sin(TAU * angle) * level, Math.cos(TAU * angle) * level, Math.sin(TAU * tilt)];
}

/** The angle is the one nearest to `near`: a jump of a whole turn would be heard as the knob ramps through it. */
export function bearingOf([x, y, z]: Vector, near: number): Bearing {
  const angle = Math.atan2(x, y) / TAU;
  const tilt = Math.asin(clamp(z / (Math.hypot(x, y, z) || 1), -1, 1)) / TAU;
  return { angle: rounded(angle + Math.round(near - angle)), tilt: rounded(tilt) };
}
