import type { ParameterValue, Range } from '../../kernel/index.ts';
import type { Patch } from '../document.ts';
import { fromTravel, reaching, toTravel } from '../range.ts';
import { targetsOf, type Target } from '../targets.ts';
import { shapesSound, type Sound } from './sound.ts';

export const DEFAULT_MUTATE_AMOUNT = 0.1;

/**
 * Knobs, points, and lists that move in steps, such as a sequence. Other lists are coefficients, which chance would
 * make unstable, and a setting would rebuild the patch.
 */
export function isMutable(patch: Patch, target: Target): boolean {
  const { spec } = target;
  const moves =
    spec.kind === 'points' || (spec.kind === 'signal' && !spec.audio) || (spec.kind === 'list' && !!spec.step);
  return moves && shapesSound(patch, target);
}

/** The keys of each value that can mutate. The uses of one subpatch give one value several keys. */
export function mutableValues(patch: Patch): Target[][] {
  const values = new Map<string, Target[]>();
  for (const target of targetsOf(patch).values()) {
    if (!isMutable(patch, target)) continue;
    const place = JSON.stringify([target.where, target.id, target.name]);
    values.set(place, [...(values.get(place) ?? []), target]);
  }
  return [...values.values()];
}

/** A move past an end of the travel bounces back, so that repeated mutation does not gather there. */
function nudge(spec: Range, value: number, distance: number): number {
  const range = reaching(spec, value);
  const travel = toTravel(range, value) + distance;
  return fromTravel(range, 1 - Math.abs(1 - Math.abs(travel)));
}

/** Moves each unlocked number by up to `amount` of its travel. `random` gives numbers from 0 to 1. */
export function mutation(patch: Patch, amount: number, random: () => number): Sound {
  const locks = new Set(patch.locks);
  const free = mutableValues(patch).filter((uses) => amount > 0 && !uses.some(({ key }) => locks.has(key)));
  const moved = (range: Range, value: unknown): unknown =>
    Array.isArray(value)
      ? value.map((item: unknown) => moved(range, item))
      : nudge(range, value as number, amount * (2 * random() - 1));
  const values = free.map(([{ key, spec, value }]): [string, ParameterValue] => [
    key,
    moved(spec as Range, value) as ParameterValue,
  ]);
  return { values: Object.fromEntries(values) };
}
