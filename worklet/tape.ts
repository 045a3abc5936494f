import { BLOCK } from '../src/compiler/program.ts';

/** A minute, and time to read it. It is also how long the page may stall while recording with nothing lost. */
const REEL_SECONDS = 66;

/** The latest output, as a ring that is read only on request. Plain data, so that it can be handed to the page. */
export interface Reel {
  /** The left channel, then the right. */
  readonly samples: Float32Array<ArrayBuffer>;
  blocks: number;
}

export interface Excerpt {
  /** The left channel from its start, and the right from its middle. */
  readonly buffer: Float32Array<ArrayBuffer>;
  /** The number of its first frame. Later than what was asked for, if that has been overwritten. */
  readonly from: number;
  readonly frames: number;
  /** All the frames that the reel has been given. */
  readonly written: number;
}

export function newReel(rate: number): Reel {
  return { samples: new Float32Array(2 * BLOCK * Math.ceil((REEL_SECONDS * rate) / BLOCK)), blocks: 0 };
}

export function writeReel(reel: Reel, left: Float32Array, right: Float32Array): void {
  const capacity = reel.samples.length >> 1;
  const offset = (reel.blocks++ % (capacity / BLOCK)) * BLOCK;
  reel.samples.set(left, offset);
  reel.samples.set(right, capacity + offset);
}

/** As much as fits in the buffer, stopping at the ring's end. */
export function readReel({ samples, blocks }: Reel, wanted: number, buffer: Float32Array<ArrayBuffer>): Excerpt {
  const capacity = samples.length / 2;
  const written = blocks * BLOCK;
  const from = Math.max(0, written - capacity, Math.min(wanted, written));
  const offset = from % capacity;
  const frames = Math.min(written - from, capacity - offset, buffer.length / 2);
  buffer.set(samples.subarray(offset, offset + frames));
  buffer.set(samples.subarray(capacity + offset, capacity + offset + frames), buffer.length / 2);
  return { buffer, from, frames, written };
}
