import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

export type Paint = (context: CanvasRenderingContext2D, width: number, height: number) => void;

/** Sizes a canvas to its box and the screen's density, clears it, and paints it in CSS pixels. */
export function paintCanvas(canvas: HTMLCanvasElement, paint: Paint): void {
  const { clientWidth, clientHeight } = canvas;
  const context = canvas.getContext('2d');
  if (!context || clientWidth === 0 || clientHeight === 0) return;
  const [width, height] = [clientWidth, clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, clientWidth, clientHeight);
  paint(context, clientWidth, clientHeight);
}

interface LiveCanvasProps {
  readonly label: string;
  readonly class?: string;
  readonly paint: Paint;
}

/** A canvas that is painted every frame. CSS must give it its size. */
export function LiveCanvas({ label, class: name, paint }: LiveCanvasProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    let frame = requestAnimationFrame(function step(): void {
      if (canvas.current) paintCanvas(canvas.current, paint);
      frame = requestAnimationFrame(step);
    });
    return () => cancelAnimationFrame(frame);
  }, [paint]);
  return <canvas ref={canvas} class={name} role="img" aria-label={label} />;
}
