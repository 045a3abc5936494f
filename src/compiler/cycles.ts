import { PatchError } from '../patch/error.ts';
import { strongComponents } from './components.ts';
import type { FlatNode, FlatWire } from './flatten.ts';

function turnOf(wire: FlatWire): number {
  if (wire.kind !== 'signal') return 0;
  return wire.original[2] === 'last' ? 2 : 1;
}

/** An acyclic graph that grows an edge at a time. */
class Reach {
  private readonly successors: number[][];
  private readonly seen: Int32Array;
  private search = 0;

  constructor(count: number) {
    this.successors = Array.from({ length: count }, () => []);
    this.seen = new Int32Array(count);
  }

  /** Adds the edge unless it would close a cycle. */
  tryAdd(from: number, to: number): boolean {
    const search = ++this.search;
    const pending = [to];
    for (let vertex = pending.pop(); vertex !== undefined; vertex = pending.pop()) {
      if (vertex === from) return false;
      for (const next of this.successors[vertex]) {
        if (this.seen[next] !== search) pending.push(next);
        this.seen[next] = search;
      }
    }
    this.successors[from].push(to);
    return true;
  }
}

function inOrder(nodes: readonly FlatNode[], wires: readonly FlatWire[]): FlatNode[] {
  const waiting = new Map(nodes.map((node) => [node, 0]));
  const fed = new Map<FlatNode, FlatNode[]>(nodes.map((node) => [node, []]));
  for (const { from, to, delayed } of wires) {
    if (delayed) continue;
    waiting.set(to, (waiting.get(to) ?? 0) + 1);
    fed.get(from)?.push(to);
  }
  const ordered = nodes.filter((node) => waiting.get(node) === 0);
  for (const node of ordered) {
    for (const next of fed.get(node) ?? []) {
      const left = (waiting.get(next) ?? 0) - 1;
      waiting.set(next, left);
      if (left === 0) ordered.push(next);
    }
  }
  return ordered;
}

/**
 * Takes the loop and wave wires first, then the signal wires in order. One that closes a cycle with the
 * undelayed wires before it is marked as delayed. Returns the nodes in an order that respects the rest.
 */
export function breakCycles(nodes: readonly FlatNode[], wires: readonly FlatWire[]): FlatNode[] {
  const indices = new Map(nodes.map((node, index) => [node, index]));
  const edges = wires.map((wire) => ({ wire, from: indices.get(wire.from) ?? 0, to: indices.get(wire.to) ?? 0 }));
  const successors: number[][] = nodes.map(() => []);
  for (const { from, to } of edges) successors[from].push(to);
  const component = strongComponents(successors);

  const onCycles = edges.filter(({ from, to }) => component[from] === component[to]);
  const undelayed = new Reach(nodes.length);
  for (const { wire, from, to } of onCycles.sort((a, b) => turnOf(a.wire) - turnOf(b.wire))) {
    if (undelayed.tryAdd(from, to)) continue;
    if (wire.kind !== 'signal') {
      throw new PatchError(
        `Node "${wire.to.path}" is on a cycle of loop and wave wires alone, so its shape would be made of itself. ` +
          'A cycle needs a signal wire.',
        wire.to.path,
      );
    }
    wire.delayed = true;
  }
  return inOrder(nodes, wires);
}
