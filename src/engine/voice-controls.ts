import { MOST_PAIRS } from '../compiler/program.ts';
import { VOICE_CONTROLS } from '../kernel/context.ts';
import { Ramps } from './ramps.ts';
import type { Runner } from './runner.ts';

export const MOST_LANES = 2 * MOST_PAIRS;
export const CONTROLS = VOICE_CONTROLS.length;
export const PITCH = VOICE_CONTROLS.indexOf('pitch');
export const GATE = VOICE_CONTROLS.indexOf('gate');
export const VELOCITY = VOICE_CONTROLS.indexOf('velocity');
export const BEND = VOICE_CONTROLS.indexOf('bend');
export const PRESSURE = VOICE_CONTROLS.indexOf('pressure');
export const SLIDE = VOICE_CONTROLS.indexOf('slide');
export const ONSETS = VOICE_CONTROLS.indexOf('onsets');
export const GAIN = VOICE_CONTROLS.indexOf('gain');

const A4 = 69;
const NO_GATE = -1;

/** What the programs know of each lane. */
export class VoiceControls {
  /** By lane, then by VOICE_CONTROLS. */
  private readonly ramps = new Ramps(
    Float64Array.from({ length: MOST_LANES * CONTROLS }, (_, n) => (n % CONTROLS === PITCH ? A4 : 0)),
  );
  private readonly isGateNew = new Uint8Array(MOST_LANES);
  private readonly nextGates = new Int8Array(MOST_LANES).fill(NO_GATE);
  private hasNewGates = false;

  /** `runners` is the engine's list of the programs that are loaded, with gaps. */
  constructor(private readonly runners: readonly (Runner | undefined)[]) {}

  get isMoving(): boolean {
    return this.ramps.isMoving || this.hasNewGates;
  }

  isSilent(lane: number): boolean {
    return this.ramps.values[lane * CONTROLS + GAIN] === 0;
  }

  set(lane: number, control: number, value: number, samples = 0): void {
    const index = lane * CONTROLS + control;
    if (samples === 0 || this.ramps.targets[index] !== value) this.ramps.set(index, value, samples);
  }

  /** A gate lasts at least a sample, so a note of no length, or one that begins as another ends, is still heard. */
  setGate(lane: number, gate: 0 | 1): void {
    if (this.isGateNew[lane]) this.nextGates[lane] = gate;
    else if (this.ramps.values[lane * CONTROLS + GATE] !== gate) {
      this.set(lane, GATE, gate);
      this.isGateNew[lane] = 1;
      this.hasNewGates = true;
    }
  }

  /** For a lane that no program is listening to. */
  closeGate(lane: number): void {
    this.set(lane, GATE, 0);
    this.isGateNew[lane] = 0;
    this.nextGates[lane] = NO_GATE;
  }

  setAwake(lane: number, isAwake: boolean): void {
    for (let slot = 0; slot < this.runners.length; slot++) {
      const runner = this.runners[slot];
      if (runner && lane < runner.program.lanes) runner.setAwake(lane, isAwake);
    }
  }

  copyTo(runner: Runner): void {
    for (let index = 0; index < runner.program.lanes * CONTROLS; index++) {
      runner.setVoiceControl(index % CONTROLS, (index / CONTROLS) | 0, this.ramps.values[index]);
    }
  }

  /** Moves on by one sample, and passes what has changed to the programs. */
  advance(): void {
    const { ramps, runners } = this;
    ramps.advance();
    for (let n = 0; n < ramps.changed.size; n++) {
      const index = ramps.changed.members[n];
      const lane = (index / CONTROLS) | 0;
      for (let slot = 0; slot < runners.length; slot++) {
        const runner = runners[slot];
        if (runner && lane < runner.program.lanes) runner.setVoiceControl(index % CONTROLS, lane, ramps.values[index]);
      }
    }
    ramps.changed.clear();
    if (this.hasNewGates) this.advanceGates();
  }

  private advanceGates(): void {
    this.hasNewGates = false;
    for (let lane = 0; lane < MOST_LANES; lane++) {
      const gate = this.nextGates[lane];
      this.isGateNew[lane] = 0;
      this.nextGates[lane] = NO_GATE;
      if (gate !== NO_GATE) this.setGate(lane, gate === 1 ? 1 : 0);
    }
  }
}
