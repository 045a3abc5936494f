import type { Program } from '../src/compiler/program.ts';

export const PROCESSOR_NAME = 'winding';

export type ToProcessor =
  | {
      readonly type: 'program';
      /** Names the program in status frames. Below 2^24, to be exact as a 32-bit float. */
      readonly serial: number;
      readonly program: Program;
      /** Bytes, in a browser where a module cannot cross the port. */
      readonly code: WebAssembly.Module | Uint8Array<ArrayBuffer>;
      readonly fresh: boolean;
    }
  /** Pairs of a hashed key and a value. A negative time stands for each parameter's own. */
  | { readonly type: 'values'; readonly pairs: Float64Array; readonly seconds: number }
  | { readonly type: 'midi'; readonly frame: number; readonly message: number }
  /** Fades the output in or out. */
  | { readonly type: 'open'; readonly isOpen: boolean };

export type FromProcessor = { readonly type: 'needs bytes' } | { readonly type: 'failed'; readonly reason: string };

/**
 * A message from the audio thread makes garbage there, so all that the page shows travels as audio
 * instead, on outputs that only analysers listen to.
 */
export const OUTPUT = { sound: 0, status: 1, streams: 2 } as const;

/** How many probes can be streamed at once, a channel each. */
export const STREAM_CHANNELS = 30;

/** Each block of the status output is one frame, with these fields. */
export const STATUS = {
  marker: 0,
  serial: 1,
  voices: 2,
  limiterGain: 3,
  /** The owners of the latest faults, or -1. */
  faults: 4,
  /** The index of the first meter in this frame. Frames take turns when there are more than fit. */
  firstMeter: 12,
  meters: 16,
} as const;
export const STATUS_MARKER = -7654321;
export const FAULT_FIELDS = STATUS.firstMeter - STATUS.faults;
