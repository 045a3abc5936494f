import type { Position } from '../patch/document.ts';

const CURVE_STEPS = 24;
const CLEARANCE = 22;

/** A wire as a line through points. One that runs backwards goes round underneath, at least to `below`. */
export function routeWire([x0, y0]: Position, [x1, y1]: Position, below = -Infinity): Position[] {
  if (x1 < x0 && below > -Infinity) {
    const [right, left, under] = [x0 + CLEARANCE, x1 - CLEARANCE, below + CLEARANCE];
    return [
      [x0, y0],
      [right, y0],
      [right, under],
      [left, under],
      [left, y1],
      [x1, y1],
    ];
  }
  const pull = Math.max(30, Math.abs(x1 - x0) / 2);
  return Array.from({ length: CURVE_STEPS + 1 }, (_, n): Position => {
    const t = n / CURVE_STEPS;
    const ease = t * t * (3 - 2 * t);
    return [x0 + (x1 - x0) * ease + 3 * pull * t * (1 - t) * (1 - 2 * t), y0 + (y1 - y0) * ease];
  });
}

export function distanceToRoute(points: readonly Position[], [x, y]: Position): number {
  let nearest = Infinity;
  for (let n = 1; n < points.length; n++) {
    const [[ax, ay], [bx, by]] = [points[n - 1], points[n]];
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const t = Math.max(0, Math.min(1, along));
    nearest = Math.min(nearest, Math.hypot(x - ax - t * (bx - ax), y - ay - t * (by - ay)));
  }
  return nearest;
}
