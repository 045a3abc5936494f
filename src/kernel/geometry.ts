import { cos, sin } from './maths.ts';
import { signal, type Operand, type Signal } from './signal.ts';

export interface Point {
  readonly x: Signal;
  readonly y: Signal;
  readonly z: Signal;
}

/** A closed curve. The phase is in turns and may lie outside [0, 1). */
export type Loop = (phase: Signal) => Point;

/** One cycle of a waveform. The phase is in turns and may lie outside [0, 1). */
export type Wave = (phase: Signal) => Signal;

export function point(x: Operand, y: Operand, z: Operand = 0): Point {
  return { x: signal(x), y: signal(y), z: signal(z) };
}

/** Makes a point from one rule for all three coordinates. */
export function byAxis(coordinate: (axis: keyof Point) => Signal): Point {
  return { x: coordinate('x'), y: coordinate('y'), z: coordinate('z') };
}

/** What an unwired wave inlet holds. */
export const sineWave: Wave = sin;

/** What an unwired loop inlet holds. Its y is the sine. */
export const unitCircle: Loop = (phase: Signal): Point => point(cos(phase), sin(phase));
