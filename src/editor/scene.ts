import { allGraphs, flatten, type FlatGraph } from '../compiler/flatten.ts';
import type { WireKind } from '../kernel/index.ts';
import { splitPort, type Patch, type PatchNode, type Position, type Wire } from '../patch/document.ts';
import { shapeOf, type NodeShape } from '../patch/ports.ts';
import { boxOf, type NodeBox } from './node-box.ts';
import { routeWire } from './wire-route.ts';

export interface SceneNode {
  readonly id: string;
  readonly node: PatchNode;
  readonly shape: NodeShape | undefined;
  readonly box: NodeBox;
  readonly x: number;
  readonly y: number;
  readonly wiredInlets: Set<string>;
}

export interface SceneWire {
  readonly wire: Wire;
  readonly kind: WireKind;
  readonly isDelayed: boolean;
  readonly points: readonly Position[];
}

/** A patch as things on the canvas. It is derived from the document, and never edited. */
export interface Scene {
  readonly nodes: ReadonlyMap<string, SceneNode>;
  readonly wires: readonly SceneWire[];
  /** Undefined while the patch has a fault that stops the flattening. */
  readonly flat: FlatGraph | undefined;
}

export function portPosition({ box, x, y }: SceneNode, side: 'inlet' | 'outlet', name: string): Position | undefined {
  const row = (side === 'outlet' ? box.outlets : box.params).find((each) => each.name === name);
  return row && [side === 'outlet' ? x + box.width : x, y + row.y];
}

function tryFlatten(patch: Patch): FlatGraph | undefined {
  try {
    return flatten(patch);
  } catch {
    return undefined;
  }
}

export function sceneOf(patch: Patch): Scene {
  const nodes = new Map<string, SceneNode>();
  for (const [id, node] of Object.entries(patch.nodes)) {
    const shape = shapeOf(patch, node);
    const [x, y] = node.at ?? [0, 0];
    nodes.set(id, { id, node, shape, box: boxOf(shape), x, y, wiredInlets: new Set() });
  }
  const flat = tryFlatten(patch);
  const flatWires = flat ? allGraphs(flat).flatMap(({ wires }) => wires) : [];
  const delayed = new Set(flatWires.filter((wire) => wire.delayed).map(({ original }) => original));
  const wires = patch.wires.flatMap((wire) => {
    const [from, to] = [splitPort(wire[0]), splitPort(wire[1])];
    const [source, target] = [nodes.get(from.node), nodes.get(to.node)];
    const start = source && portPosition(source, 'outlet', from.port);
    const end = target && portPosition(target, 'inlet', to.port);
    if (!start || !end) return [];
    target.wiredInlets.add(to.port);
    const kind = source.shape?.outlets.get(from.port)?.kind ?? 'signal';
    const below = Math.max(source.y + source.box.height, target.y + target.box.height);
    return [{ wire, kind, isDelayed: delayed.has(wire), points: routeWire(start, end, below) }];
  });
  return { nodes, wires, flat };
}
