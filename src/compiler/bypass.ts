import { isInlet, type PortValue, type WireKind } from '../kernel/index.ts';
import type { NodeShape } from '../patch/ports.ts';

/**
 * What a bypassed node puts out. An outlet takes the inlet of its own name, or else the first inlet of
 * its kind that is meant for a wire. With none, a signal outlet is silent and any other is as if unwired.
 */
export function bypassed(
  shape: NodeShape,
  inputs: Readonly<Record<string, unknown>>,
): Record<string, PortValue | undefined> {
  const isSubpatch = shape.definition.role === 'subpatch';
  const inlets = [...shape.params].filter(([name, spec]) =>
    isSubpatch
      ? !Object.hasOwn(shape.definition.params, name)
      : isInlet(spec) && (spec.kind !== 'signal' || spec.audio === true),
  );
  // A subpatch's ports are listed by their place on the canvas, which must not change the sound.
  if (isSubpatch) inlets.sort(([a], [b]) => (a < b ? -1 : 1));
  const source = (outlet: string, kind: WireKind): string | undefined => {
    const fitting = inlets.filter(([, spec]) => spec.kind === kind).map(([name]) => name);
    return fitting.includes(outlet) ? outlet : fitting.at(0);
  };
  return Object.fromEntries(
    [...shape.outlets].map(([name, { kind }]) => {
      const inlet = source(name, kind);
      return [name, inlet === undefined ? undefined : (inputs[inlet] as PortValue)];
    }),
  );
}
