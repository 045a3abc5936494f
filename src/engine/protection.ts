import { BLOCK, QUIETEST } from '../compiler/program.ts';

/** Just under -1 dBFS, so that rounding to 32 bits cannot pass it. */
export const CEILING = 0.8912508;

/** The limiter sees this far ahead, and so delays the output by one sample less. A power of two. */
export const LOOKAHEAD = 64;

export const FADE_SECONDS = 0.02;
const DC_CUTOFF_HZ = 5;
const RELEASE_SECONDS = 0.1;
/** +24 dB. Clipping here first keeps a runaway from ducking everything else for seconds. */
const LOUDEST_INPUT = 16;

const LAST_INPUT = 0;
const LAST_OUTPUT = 1;

/** A DC blocker, a linked stereo limiter, and the fade at start and stop. */
export class Protection {
  /** The lowest gain that the limiter applied in the last block. */
  lowestGain = 1;
  /** The fade moves to 1 while this is true, and to 0 while it is not. */
  isOpen = true;

  private fade = 0;
  private envelope = 1;
  private position = 0;
  /** Samples until the window holds no peak over the ceiling. */
  private overFor = 0;
  private readonly blockers = [new Float64Array(2), new Float64Array(2)];
  private readonly delayedLeft = new Float64Array(LOOKAHEAD);
  private readonly delayedRight = new Float64Array(LOOKAHEAD);
  private readonly needed = new Float64Array(LOOKAHEAD).fill(1);
  private readonly envelopes = new Float64Array(LOOKAHEAD).fill(1);

  constructor(private readonly rate: number) {}

  get isSilent(): boolean {
    return !this.isOpen && this.fade === 0;
  }

  process(left: Float64Array, right: Float64Array): void {
    this.blockDc(left, this.blockers[0]);
    this.blockDc(right, this.blockers[1]);
    this.limit(left, right);
  }

  private blockDc(samples: Float64Array, state: Float64Array): void {
    const pole = 1 - (2 * Math.PI * DC_CUTOFF_HZ) / this.rate;
    let lastInput = state[LAST_INPUT];
    let output = state[LAST_OUTPUT];
    for (let n = 0; n < BLOCK; n++) {
      const sample = samples[n];
      const input = sample > LOUDEST_INPUT ? LOUDEST_INPUT : sample < -LOUDEST_INPUT ? -LOUDEST_INPUT : sample;
      samples[n] = output = input - lastInput + pole * output;
      lastInput = input;
    }
    state[LAST_INPUT] = lastInput;
    state[LAST_OUTPUT] = Math.abs(output) < QUIETEST ? 0 : output;
  }

  /** The gain is the mean, over the window, of the least gain needed in the window: smooth, and never too high. */
  private limit(left: Float64Array, right: Float64Array): void {
    const { needed, envelopes, delayedLeft, delayedRight } = this;
    const release = 1 / (RELEASE_SECONDS * this.rate);
    const fadeStep = (this.isOpen ? 1 : -1) / (FADE_SECONDS * this.rate);
    let { envelope, fade, position, overFor } = this;
    let lowestGain = 1;
    let total = 0;
    for (let n = 0; n < LOOKAHEAD; n++) total += envelopes[n];

    for (let n = 0; n < BLOCK; n++) {
      const isOver = Math.abs(left[n]) > CEILING || Math.abs(right[n]) > CEILING;
      needed[position] = isOver ? CEILING / Math.max(Math.abs(left[n]), Math.abs(right[n])) : 1;
      if (isOver) overFor = LOOKAHEAD;
      envelope += (1 - envelope) * release;
      if (overFor > 0) {
        overFor--;
        for (let ahead = 0; ahead < LOOKAHEAD; ahead++) if (needed[ahead] < envelope) envelope = needed[ahead];
      }
      total += envelope - envelopes[position];
      envelopes[position] = envelope;
      delayedLeft[position] = left[n];
      delayedRight[position] = right[n];
      position = (position + 1) & (LOOKAHEAD - 1);

      const gain = total / LOOKAHEAD;
      if (gain < lowestGain) lowestGain = gain;
      fade += fadeStep;
      fade = fade > 1 ? 1 : fade < 0 ? 0 : fade;
      left[n] = delayedLeft[position] * gain * fade;
      right[n] = delayedRight[position] * gain * fade;
    }
    this.envelope = envelope;
    this.fade = fade;
    this.position = position;
    this.overFor = overFor;
    this.lowestGain = lowestGain;
  }
}
