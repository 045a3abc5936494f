import type { Patch } from '../document.ts';
import { blendSounds } from './blend.ts';
import { sameValue, soundOf, type Sound } from './sound.ts';

function only<Value>(
  record: Readonly<Record<string, Value>> = {},
  keeps: (key: string) => boolean,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => keeps(key)));
}

/** The way from a patch's values to others. A value that something else changes on the way is left to it. */
export class Glide {
  private readonly from: Sound;
  private to: Sound;
  private left: Sound;

  constructor(patch: Patch, to: Sound) {
    this.left = soundOf(patch);
    this.from = this.left;
    this.to = to;
  }

  /** The values at a share of the way. Call `settle` once they are set. */
  at(patch: Patch, share: number): Sound {
    const now = soundOf(patch);
    const isOurs = (part: keyof Sound) => (key: string) => sameValue(now[part]?.[key], this.left[part]?.[key]);
    this.to = { macros: only(this.to.macros, isOurs('macros')), values: only(this.to.values, isOurs('values')) };
    const isMoving = (part: keyof Sound) => (key: string) => Object.hasOwn(this.to[part] ?? {}, key);
    const from = {
      macros: only(this.from.macros, isMoving('macros')),
      values: only(this.from.values, isMoving('values')),
    };
    return blendSounds(patch, [
      [from, 1 - share],
      [this.to, share],
    ]);
  }

  settle(patch: Patch): void {
    this.left = soundOf(patch);
  }
}
