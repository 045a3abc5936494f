import type { NodeContext } from './context.ts';
import { centred } from './maths.ts';
import { select, signal, type Operand, type Signal } from './signal.ts';
import { approachRate, isFirstStep, previous } from './timing.ts';

/** The time constant of a curve's return to its own shape. Half a turn is made up at no more than 10 Hz. */
const RETURN_SECONDS = 0.05;
/** A count of turns that comes down a wire may miss a whole number by its rounding. */
const NEARLY_WHOLE = 1e-9;

/** The angle, in turns, of a rotation that goes round `turns` times a lap. `name` names its state. */
export type Winding = (name: string, turns: Operand) => Signal;

/**
 * For a loop made of rotations: call it once in each reading. A shape has the angle `turns * phase`. For a
 * reader that would jump when the phase wraps, unless `turns` is whole, and whenever `turns` moves. So each
 * angle follows the phase's own movement, the short way round, and its drift from `turns * phase` dies away
 * while `turns` is whole.
 */
export function windings(node: NodeContext, phase: Signal): Winding {
  const reader = node.reader();
  if (!reader) return (_, turns) => phase.mul(turns);
  const moved = centred(phase.sub(previous(reader, 'phase', phase)));
  const before = select(isFirstStep(reader, 'started'), 0, phase.sub(moved));
  return (name, turns) => {
    const angle = reader.state(`angle ${name}`);
    const kept = select(centred(turns).abs().lt(NEARLY_WHOLE), signal(1).sub(approachRate(reader, RETURN_SECONDS)), 1);
    const drift = centred(angle.value.sub(before.mul(turns)));
    return angle.set(phase.mul(turns).add(drift.mul(kept)));
  };
}
