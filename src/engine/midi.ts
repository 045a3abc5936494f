import type { Voices } from './voices.ts';

export const NOTE_OFF = 0x80;
export const NOTE_ON = 0x90;

/** Turns MIDI messages, as `packMidi` makes them, into notes. */
export class MidiDecoder {
  constructor(private readonly voices: Voices) {}

  receive(message: number): void {
    const kind = (message >> 16) & 0xf0;
    const channel = (message >> 16) & 0x0f;
    const key = (message >> 8) & 0x7f;
    const velocity = message & 0x7f;
    const note = channel * 128 + key;
    if (kind === NOTE_ON && velocity > 0) this.voices.noteOn(note, key, velocity / 127);
    else if (kind === NOTE_ON || kind === NOTE_OFF) this.voices.noteOff(note);
  }
}
