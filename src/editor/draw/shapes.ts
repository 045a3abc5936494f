import type { Rect } from '../rect.ts';

export function roundedPath(
  context: CanvasRenderingContext2D,
  { x, y, width, height }: Rect,
  radius: number | number[],
): void {
  context.beginPath();
  context.roundRect(x, y, width, height, radius);
}

export function fillRounded(
  context: CanvasRenderingContext2D,
  colour: string,
  rect: Rect,
  radius: number | number[],
): void {
  roundedPath(context, rect, radius);
  context.fillStyle = colour;
  context.fill();
}

export function strokePath(
  context: CanvasRenderingContext2D,
  colour: string,
  width: number,
  dashes: number[] = [],
): void {
  context.lineWidth = width;
  context.strokeStyle = colour;
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

/** In the context's font, centred on `y`. */
export function write(
  context: CanvasRenderingContext2D,
  text: string,
  [x, y]: readonly [number, number],
  colour: string,
  align: CanvasTextAlign = 'left',
  mostWidth?: number,
): void {
  context.textBaseline = 'middle';
  context.textAlign = align;
  context.fillStyle = colour;
  context.fillText(text, x, y + 0.5, mostWidth);
}
