import type { Operation } from '../operation.ts';

/** How many steps a sine waits for a partner. Whatever waits with it takes up registers. */
const PATIENCE = 80;
/** With fewer sines the processor is waiting for feedback, not for room, and pairing only adds to the wait. */
const FEWEST_PAIRED = 8;

/** A step, or two sines that share one evaluation, a lane each. */
export type PairedStep = number | readonly [number, number];

/**
 * Outside the voices, both lanes hold the same number, so one is spare. This reorders the steps so that sines
 * which do not depend on one another come in pairs.
 */
export function pairSines(operations: readonly Operation[], steps: readonly number[]): readonly PairedStep[] {
  const isSpare = (index: number): boolean => operations[index].code === 'sine' && !operations[index].perVoice;
  if (steps.filter(isSpare).length < FEWEST_PAIRED) return steps;
  const result: PairedStep[] = [];
  const queue = steps.toReversed();
  for (let first = queue.pop(); first !== undefined; first = queue.pop()) {
    if (!isSpare(first)) {
      result.push(first);
      continue;
    }
    const waiting = new Set([first]);
    let partner: number | undefined;
    for (let seen = 0; partner === undefined && seen < PATIENCE && queue.length > 0; seen++) {
      const next = queue[queue.length - 1];
      const { code, args } = operations[next];
      if (code === 'while' || code === 'repeat') break;
      queue.pop();
      if (args.some((arg) => waiting.has(arg))) waiting.add(next);
      else if (code === 'sine') partner = next;
      else result.push(next);
    }
    result.push(partner === undefined ? first : [first, partner]);
    queue.push(...[...waiting].slice(1).reverse());
  }
  return result;
}
