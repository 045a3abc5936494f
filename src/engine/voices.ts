import { BLOCK, MOST_PAIRS, type Program } from '../compiler/program.ts';
import { VOICE_CONTROLS } from '../kernel/context.ts';
import { Ramps } from './ramps.ts';
import type { Runner } from './runner.ts';

const MOST_LANES = 2 * MOST_PAIRS;
const CONTROLS = VOICE_CONTROLS.length;
const PITCH = VOICE_CONTROLS.indexOf('pitch');
const GATE = VOICE_CONTROLS.indexOf('gate');
const VELOCITY = VOICE_CONTROLS.indexOf('velocity');
const ONSETS = VOICE_CONTROLS.indexOf('onsets');
const GAIN = VOICE_CONTROLS.indexOf('gain');

const A4 = 69;
const STEAL_SECONDS = 0.005;
/** A released voice sleeps once it has stayed under -100 dB for this long, plus its longest delay line. */
const QUIET_LEVEL = 1e-5;
const QUIET_SECONDS = 0.05;

/** In the order in which lanes are taken for a new note. */
const ASLEEP = 0;
const STOLEN = 1;
const RELEASED = 2;
const HELD = 3;

/** Gives notes to lanes. It outlives programs, so held notes survive a repatch. */
export class Voices {
  /** The lane of the latest note. */
  newestLane = 0;
  /** By lane, then by VOICE_CONTROLS. */
  private readonly controls = new Ramps(
    Float64Array.from({ length: MOST_LANES * CONTROLS }, (_, n) => (n % CONTROLS === PITCH ? A4 : 0)),
  );
  private readonly states = new Uint8Array(MOST_LANES);
  private readonly notes = new Int32Array(MOST_LANES);
  private readonly startOrder = new Float64Array(MOST_LANES);
  private readonly quietSamples = new Int32Array(MOST_LANES);
  private started = 0;
  private voices = 1;
  private lanes = 1;
  private quietLimit = 0;

  /** `runners` is the engine's list of the programs that are loaded, with gaps. */
  constructor(
    private readonly rate: number,
    private readonly runners: readonly (Runner | undefined)[],
  ) {}

  get isMoving(): boolean {
    return this.controls.isMoving;
  }

  get sounding(): number {
    let count = 0;
    for (let lane = 0; lane < this.lanes; lane++) if (this.states[lane] >= RELEASED) count++;
    return count;
  }

  /** Tells a newly loaded program of the voices as they stand. */
  introduce(runner: Runner): void {
    const { lanes } = runner.program;
    for (let lane = 0; lane < lanes; lane++) {
      for (let control = 0; control < CONTROLS; control++) {
        runner.setVoiceControl(control, lane, this.controls.values[lane * CONTROLS + control]);
      }
      if (this.states[lane] !== ASLEEP) runner.setAwake(lane, true);
    }
  }

  /** Takes on the voice count of the program that now plays. Held notes whose lanes it lacks start again in others. */
  follow({ voices, lanes, lines, voiceBase }: Program): void {
    const lanesBefore = this.lanes;
    this.voices = voices;
    this.lanes = lanes;
    let longestLine = 0;
    for (let row = 0; row < lines.sizes.length; row++) {
      if (lines.addresses[row] >= voiceBase) longestLine = Math.max(longestLine, lines.sizes[row]);
    }
    this.quietLimit = Math.round(QUIET_SECONDS * this.rate) + longestLine;
    if (this.newestLane >= lanes) this.newestLane = 0;
    for (let lane = lanes; lane < lanesBefore; lane++) {
      const wasHeld = this.states[lane] === HELD;
      this.states[lane] = ASLEEP;
      if (wasHeld) this.noteOn(this.notes[lane], this.get(lane, PITCH), this.get(lane, VELOCITY));
    }
  }

  /** `note` is any number by which `noteOff` will name it. The velocity is from 0 to 1. */
  noteOn(note: number, pitch: number, velocity: number): void {
    const lane = this.lanes === 1 ? 0 : this.freeLane();
    this.states[lane] = HELD;
    this.notes[lane] = note;
    this.startOrder[lane] = ++this.started;
    this.quietSamples[lane] = 0;
    this.newestLane = lane;
    this.set(lane, PITCH, pitch);
    this.set(lane, VELOCITY, velocity);
    this.set(lane, GATE, 1);
    this.set(lane, GAIN, 1);
    this.set(lane, ONSETS, this.started);
    this.setAwake(lane, true);
  }

  noteOff(note: number): void {
    for (let lane = 0; lane < this.lanes; lane++) {
      if (this.states[lane] !== HELD || this.notes[lane] !== note) continue;
      this.states[lane] = RELEASED;
      this.set(lane, GATE, 0);
    }
  }

  /** Moves the controls on by one sample, and passes what has changed to the programs. */
  advance(): void {
    const { controls, runners } = this;
    controls.advance();
    for (let n = 0; n < controls.changed.size; n++) {
      const index = controls.changed.members[n];
      const lane = (index / CONTROLS) | 0;
      for (let slot = 0; slot < runners.length; slot++) {
        const runner = runners[slot];
        if (runner && lane < runner.program.lanes)
          runner.setVoiceControl(index % CONTROLS, lane, controls.values[index]);
      }
    }
    controls.changed.clear();
  }

  /** Once a block: puts the voices that have died away to sleep. */
  retire(playing: Runner): void {
    for (let lane = 0; this.lanes > 1 && lane < this.lanes; lane++) {
      const state = this.states[lane];
      if (state === ASLEEP) continue;
      const isHeard = playing.takeLevel(lane, QUIET_LEVEL);
      this.quietSamples[lane] = isHeard || state === HELD ? 0 : this.quietSamples[lane] + BLOCK;
      if (this.controls.values[lane * CONTROLS + GAIN] > 0 && this.quietSamples[lane] <= this.quietLimit) continue;
      this.states[lane] = ASLEEP;
      this.set(lane, GAIN, 0);
      this.setAwake(lane, false);
    }
  }

  /** A voice too many fades out in its own lane, so the new note need not wait for it. */
  private freeLane(): number {
    while (this.sounding >= this.voices) {
      const victim = this.firstLane(RELEASED);
      this.states[victim] = STOLEN;
      this.controls.set(victim * CONTROLS + GAIN, 0, Math.round(STEAL_SECONDS * this.rate));
    }
    return this.firstLane(ASLEEP);
  }

  /** Of the lanes in `lowestState` or above, the oldest in the lowest state. Sleeping ones go by number, to keep pairs full. */
  private firstLane(lowestState: number): number {
    const { states, startOrder } = this;
    let best = -1;
    for (let lane = 0; lane < this.lanes; lane++) {
      if (states[lane] < lowestState) continue;
      const isOlder = states[lane] === states[best] && states[lane] !== ASLEEP && startOrder[lane] < startOrder[best];
      if (best < 0 || states[lane] < states[best] || isOlder) best = lane;
    }
    return best;
  }

  private get(lane: number, control: number): number {
    return this.controls.values[lane * CONTROLS + control];
  }

  private set(lane: number, control: number, value: number): void {
    this.controls.set(lane * CONTROLS + control, value, 0);
  }

  private setAwake(lane: number, isAwake: boolean): void {
    for (let slot = 0; slot < this.runners.length; slot++) {
      const runner = this.runners[slot];
      if (runner && lane < runner.program.lanes) runner.setAwake(lane, isAwake);
    }
  }
}
