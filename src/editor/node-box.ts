import { isInlet, type OutletSpec, type ParameterSpec } from '../kernel/index.ts';
import type { NodeShape } from '../patch/ports.ts';
import { pictureSize } from './pictures/size.ts';

export const NODE_WIDTH = 184;
export const TITLE_HEIGHT = 30;
export const ROW_HEIGHT = 22;
const BOTTOM_PADDING = 6;

export interface Row<Spec> {
  readonly name: string;
  readonly spec: Spec;
  /** Of the row's middle, from the node's top. */
  readonly y: number;
}

/** Where the parts of a node lie. Outlets are on its right edge and inlets on its left. */
export interface NodeBox {
  readonly width: number;
  readonly height: number;
  readonly outlets: readonly Row<OutletSpec>[];
  readonly params: readonly Row<ParameterSpec>[];
  readonly picture?: { readonly top: number; readonly height: number };
}

const boxes = new WeakMap<NodeShape, NodeBox>();

function measure(shape: NodeShape): NodeBox {
  let y = TITLE_HEIGHT;
  const rows = <Spec>(specs: Iterable<[string, Spec]>): Row<Spec>[] =>
    [...specs].map(([name, spec]) => ({ name, spec, y: (y += ROW_HEIGHT) - ROW_HEIGHT / 2 }));
  const outlets = rows(shape.outlets);
  const size = pictureSize(shape);
  const picture = size && { top: (y += size.height) - size.height, height: size.height };
  const params = rows(
    [...shape.params].filter(([, spec]) => isInlet(spec) || ['integer', 'choice', 'flag'].includes(spec.kind)),
  );
  return { width: size?.width ?? NODE_WIDTH, height: y + BOTTOM_PADDING, outlets, params, picture };
}

export function boxOf(shape: NodeShape | undefined): NodeBox {
  if (!shape) return { width: NODE_WIDTH, height: TITLE_HEIGHT + ROW_HEIGHT, outlets: [], params: [] };
  const box = boxes.get(shape) ?? measure(shape);
  boxes.set(shape, box);
  return box;
}
