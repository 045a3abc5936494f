import type { WireKind } from '../kernel/index.ts';
import type { Position } from '../patch/document.ts';
import { COLOURS, font, WIRE_COLOURS } from './theme.ts';

const CORNER_RADIUS = 12;
const PORT_RADIUS = 5;

/** A circle for a signal, a ring-shaped diamond for a loop, and a square for a wave. */
export function drawPort(context: CanvasRenderingContext2D, kind: WireKind, x: number, y: number): void {
  const r = PORT_RADIUS;
  context.beginPath();
  if (kind === 'signal') context.arc(x, y, r - 0.5, 0, 2 * Math.PI);
  else if (kind === 'wave') context.rect(x - r + 0.5, y - r + 0.5, 2 * r - 1, 2 * r - 1);
  else
    for (const [dx, dy] of [
      [0, -1],
      [1, 0],
      [0, 1],
      [-1, 0],
    ])
      context.lineTo(x + dx * (r + 1.5), y + dy * (r + 1.5));
  context.fillStyle = WIRE_COLOURS[kind];
  context.fill();
}

/** A signal is a thin line, a loop a double one, and a wave is dashed. */
export function drawWire(
  context: CanvasRenderingContext2D,
  points: readonly Position[],
  kind: WireKind,
  isSelected = false,
): void {
  const stroke = (width: number, colour: string): void => {
    context.lineWidth = width;
    context.strokeStyle = colour;
    context.stroke();
  };
  context.beginPath();
  points.forEach(([x, y], n) => {
    if (points.length <= 6 && n > 0 && n < points.length - 1) context.arcTo(x, y, ...points[n + 1], CORNER_RADIUS);
    else context.lineTo(x, y);
  });
  if (isSelected) stroke(9, `${COLOURS.accent}55`);
  context.setLineDash(kind === 'wave' ? [8, 4] : []);
  stroke({ signal: 1.75, loop: 5, wave: 2.5 }[kind], WIRE_COLOURS[kind]);
  context.setLineDash([]);
  if (kind === 'loop') stroke(2, COLOURS.ground);
}

/** Marks the wire that carries its cycle's one-sample delay. */
export function drawDelayMark(context: CanvasRenderingContext2D, points: readonly Position[]): void {
  const [[ax, ay], [bx, by]] = [points[(points.length - 1) >> 1], points[points.length >> 1]];
  const [x, y] = [(ax + bx) / 2, (ay + by) / 2];
  context.beginPath();
  context.roundRect(x - 16, y - 10, 32, 20, 10);
  context.fillStyle = COLOURS.warning;
  context.fill();
  context.fillStyle = COLOURS.ground;
  context.font = font(12, 600);
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  context.fillText('z⁻¹', x, y + 1);
}
