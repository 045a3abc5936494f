import type { Curve, Vector } from '../../analysis/curve.ts';
import type { Camera } from '../../editor/pictures/camera.ts';
import type { Pixel } from '../../editor/pictures/paint.ts';

export type Points = readonly (readonly number[])[];

/** Rounded to what a hand can set, so that files stay readable. */
export function rounded(value: number): number {
  return Number(value.toFixed(3)) + 0;
}

export function toVector([x, y, z = 0]: readonly number[]): Vector {
  return [x, y, z];
}

/** A point in the plane has two coordinates. */
export function toPoint(vector: Vector): number[] {
  const point = vector.map(rounded);
  return point[2] === 0 ? point.slice(0, 2) : point;
}

/** Where a new point goes in the list for a click: in the segment that is nearest on the screen, at that depth. */
export function insertionAt(
  curve: Curve,
  count: number,
  camera: Camera,
  at: Pixel,
): { index: number; point: number[] } {
  let nearest = { distance: Infinity, phase: 0, depth: 0 };
  curve.x.forEach((x, n) => {
    const point = [x, curve.y[n], curve.z[n]] as const;
    const [across, down] = camera.project(point);
    const distance = Math.hypot(across - at[0], down - at[1]);
    if (distance < nearest.distance) nearest = { distance, phase: n / curve.x.length, depth: camera.depthOf(point) };
  });
  return { index: Math.floor(nearest.phase * count) + 1, point: toPoint(camera.unproject(at, nearest.depth)) };
}
