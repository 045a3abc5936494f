import type { Curve } from '../../analysis/sketch.ts';
import { WIRE_COLOURS } from '../theme.ts';

export interface Frame {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Draws a loop seen from above, or one cycle of a wave, to fit the frame. */
export function drawCurve(context: CanvasRenderingContext2D, curve: Curve, kind: 'loop' | 'wave', frame: Frame): void {
  const reach = [...curve.y, ...(kind === 'loop' ? curve.x : [])].reduce(
    (most, value) => Math.max(most, Math.abs(value)),
    1,
  );
  const scale = Math.min(frame.width, frame.height) / 2 / reach;
  const [centreX, centreY] = [frame.x + frame.width / 2, frame.y + frame.height / 2];
  context.beginPath();
  curve.y.forEach((y, n) => {
    context.lineTo(
      kind === 'loop' ? centreX + curve.x[n] * scale : frame.x + curve.x[n] * frame.width,
      centreY - y * scale,
    );
  });
  if (kind === 'loop') context.closePath();
  context.lineWidth = 1.5;
  context.lineJoin = 'round';
  context.strokeStyle = WIRE_COLOURS[kind];
  context.stroke();
}
