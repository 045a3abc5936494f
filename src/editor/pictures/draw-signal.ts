import type { Frame } from './draw-curve.ts';

const FLOOR_DECIBELS = -100;
export const LOWEST_HZ = 20;

/** Where to start showing `span` samples: the steepest rise through the mean, so that a steady tone stands still. */
export function triggerIndex(samples: Float32Array, span: number): number {
  const mean = samples.reduce((total, x) => total + x, 0) / samples.length;
  let [best, steepest] = [samples.length - span, 0];
  for (let n = Math.max(1, samples.length - 3 * span); n < samples.length - span; n++) {
    const rise = samples[n] - samples[n - 1];
    if (samples[n - 1] <= mean && samples[n] > mean && rise > steepest) [best, steepest] = [n, rise];
  }
  return best;
}

/** `low` and `high` are the values at the frame's bottom and top. */
export function drawTrace(
  context: CanvasRenderingContext2D,
  samples: Float32Array,
  frame: Frame,
  colour: string,
  low = -1,
  high = 1,
): void {
  context.beginPath();
  samples.forEach((value, n) => {
    context.lineTo(
      frame.x + (n * frame.width) / (samples.length - 1),
      frame.y + (frame.height * (high - value)) / (high - low),
    );
  });
  context.lineWidth = 1.25;
  context.lineJoin = 'round';
  context.strokeStyle = colour;
  context.stroke();
}

/** Across a logarithmic axis from LOWEST_HZ to half the rate, as a share of its width. */
export function frequencyPlace(hz: number, rate: number): number {
  return Math.log(hz / LOWEST_HZ) / Math.log(rate / 2 / LOWEST_HZ);
}

export function drawSpectrum(
  context: CanvasRenderingContext2D,
  magnitudes: Float64Array,
  rate: number,
  frame: Frame,
  colour: string,
): void {
  const bottom = frame.y + frame.height;
  let [lastX, strongest] = [-1, 0];
  context.beginPath();
  context.moveTo(frame.x, bottom);
  for (let bin = 1; bin < magnitudes.length; bin++) {
    strongest = Math.max(strongest, magnitudes[bin]);
    const x = frame.width * Math.max(0, frequencyPlace((bin * rate) / 2 / magnitudes.length, rate));
    if (x - lastX < 1) continue;
    const level = Math.min(1, Math.max(0, 1 - (20 * Math.log10(strongest)) / FLOOR_DECIBELS));
    context.lineTo(frame.x + x, bottom - level * frame.height);
    [lastX, strongest] = [x, 0];
  }
  context.lineTo(frame.x + frame.width, bottom);
  context.fillStyle = `${colour}30`;
  context.fill();
  context.lineWidth = 1;
  context.strokeStyle = colour;
  context.stroke();
}
