import { packMidi } from './events.ts';
import { MIDI } from './midi-codes.ts';
import type { TimedMessage } from './render.ts';

const DEFAULT_VELOCITY = 0.8;

export interface TimedNote {
  readonly key: number;
  readonly start: number;
  readonly seconds: number;
  readonly velocity?: number;
}

/** `velocity` is from 0 to 1. */
export function noteOnMessage(key: number, velocity = DEFAULT_VELOCITY): number {
  return packMidi(MIDI.noteOn, key, Math.max(1, Math.round(127 * velocity)));
}

export function noteOffMessage(key: number): number {
  return packMidi(MIDI.noteOff, key);
}

/** In order of time. Where one note ends as the next begins, the end comes first. */
export function noteMessages(notes: readonly TimedNote[], rate: number): TimedMessage[] {
  const starts = notes.map(({ key, start, velocity }) => ({
    frame: Math.round(start * rate),
    message: noteOnMessage(key, velocity),
  }));
  const ends = notes.map(({ key, start, seconds }, n) => ({
    frame: Math.max(starts[n].frame + 1, Math.round((start + seconds) * rate)),
    message: noteOffMessage(key),
  }));
  return [...ends, ...starts].sort((a, b) => a.frame - b.frame);
}
