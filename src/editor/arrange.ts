import { produce } from 'immer';
import { splitPort, type Graph, type Patch, type Position } from '../patch/document.ts';
import { shapeOf } from '../patch/ports.ts';
import { boxOf, NODE_WIDTH } from './node-box.ts';

const COLUMN_GAP = 70;
const ROW_GAP = 36;

/** Columns from left to right along the signal's flow. */
export function arrange(patch: Patch, graph: Graph): Map<string, Position> {
  const ids = Object.keys(graph.nodes);
  const fed = new Map<string, string[]>(ids.map((id) => [id, []]));
  for (const [from, to] of graph.wires) fed.get(splitPort(from).node)?.push(splitPort(to).node);
  const stepsToEnd = new Map<string, number>();
  const measure = (id: string): number => {
    if (!stepsToEnd.has(id)) {
      stepsToEnd.set(id, -1);
      stepsToEnd.set(id, Math.max(0, ...(fed.get(id) ?? []).map((next) => measure(next) + 1)));
    }
    return stepsToEnd.get(id) ?? 0;
  };
  const longest = Math.max(0, ...ids.map(measure));
  const bottoms: number[] = [];
  return new Map(
    ids.map((id) => {
      const column = longest - measure(id);
      const y = bottoms[column] ?? 0;
      bottoms[column] = y + boxOf(shapeOf(patch, graph.nodes[id])).height + ROW_GAP;
      return [id, [column * (NODE_WIDTH + COLUMN_GAP), y]];
    }),
  );
}

/** Gives a place to every node that has none. */
export function withLayout(patch: Patch): Patch {
  return produce(patch, (draft) => {
    for (const name of [undefined, ...Object.keys(patch.subpatches ?? {})]) {
      const [graph, target] =
        name === undefined ? [patch, draft] : [patch.subpatches?.[name], draft.subpatches?.[name]];
      if (!graph || !target || Object.values(graph.nodes).every(({ at }) => at)) continue;
      for (const [id, [x, y]] of arrange(patch, graph)) target.nodes[id].at ??= [x, y];
    }
  });
}
