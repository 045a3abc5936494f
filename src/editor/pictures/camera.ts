import { dot, type Vector } from '../../analysis/curve.ts';
import { centreOf } from '../rect.ts';
import { type Frame, type Pixel } from './paint.ts';

/** The directions, in the curve's space, of the screen's right, its top and the viewer. */
export type Turn = readonly [right: Vector, up: Vector, near: Vector];

export const FACE_ON: Turn = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function rotate(a: Vector, b: Vector, turns: number): [Vector, Vector] {
  const [c, s] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
  const mix = (p: number, q: number): Vector => [p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]];
  return [mix(c, s), mix(-s, c)];
}

/** As a ball is turned by a finger: its near side goes so many turns to the right and down. */
export function turned([right, up, near]: Turn, across: number, down: number): Turn {
  const [newRight, nearer] = rotate(right, near, across);
  const [newUp, newNear] = rotate(up, nearer, -down);
  return [newRight, newUp, newNear];
}

/** The curve turns about its own z axis. */
export function spun([right, up, near]: Turn, turns: number): Turn {
  const [x, y] = rotate(FACE_ON[0], FACE_ON[1], turns);
  const spin = (direction: Vector): Vector => [dot(direction, x), dot(direction, y), direction[2]];
  return [spin(right), spin(up), spin(near)];
}

/** From above and to one side, where a knot's crossings can be told apart. */
export const OBLIQUE: Turn = turned(FACE_ON, 0.04, -0.11);

/** A parallel projection that puts the origin at a frame's centre. */
export class Camera {
  readonly centre: Pixel;
  /** Pixels for each unit. */
  readonly scale: number;

  /** `reach` is the distance from the origin that just fits. */
  constructor(
    readonly turn: Turn,
    readonly frame: Frame,
    readonly reach: number,
  ) {
    this.centre = centreOf(frame);
    this.scale = Math.min(frame.width, frame.height) / 2 / reach;
  }

  project(point: Vector): Pixel {
    const { turn, centre, scale } = this;
    return [centre[0] + scale * dot(turn[0], point), centre[1] - scale * dot(turn[1], point)];
  }

  /** Towards the viewer, in the curve's units. */
  depthOf(point: Vector): number {
    return dot(this.turn[2], point);
  }

  unproject([x, y]: Pixel, depth: number): Vector {
    const [right, up, near] = this.turn;
    const [across, above] = [(x - this.centre[0]) / this.scale, (this.centre[1] - y) / this.scale];
    const along = (axis: number): number => across * right[axis] + above * up[axis] + depth * near[axis];
    return [along(0), along(1), along(2)];
  }
}
