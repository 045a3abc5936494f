import { isInlet, type ParameterSpec } from '../kernel/index.ts';
import type { Position, Wire } from '../patch/document.ts';
import { connect, moveNodes, setParameter } from '../patch/edits.ts';
import { fromTravel, reaching, toTravel } from '../patch/range.ts';
import type { Editor } from './editor.ts';
import { NODE_WIDTH, ROW_HEIGHT, type Row } from './node-box.ts';
import { portPosition, type SceneNode } from './scene.ts';
import { distanceToRoute } from './wire-route.ts';

const PORT_REACH = 10;
const WIRE_REACH = 6;
const FINE_DRAG = 0.1;

interface Drag {
  move(at: Position, event: PointerEvent): void;
  end?(at: Position): void;
}

function rowAt<Spec>(rows: readonly Row<Spec>[], node: SceneNode, [, y]: Position): Row<Spec> | undefined {
  return rows.find((row) => Math.abs(y - node.y - row.y) <= ROW_HEIGHT / 2);
}

function dragWire(editor: Editor, node: SceneNode, side: 'inlet' | 'outlet', port: string): Drag {
  const anchor = portPosition(node, side, port) as Position;
  const spec = side === 'outlet' ? node.shape?.outlets.get(port) : node.shape?.params.get(port);
  const kind = spec?.kind === 'loop' || spec?.kind === 'wave' ? spec.kind : 'signal';
  return {
    move(at: Position): void {
      editor.loose.value = side === 'outlet' ? { kind, from: anchor, to: at } : { kind, from: at, to: anchor };
    },
    end(at: Position): void {
      editor.loose.value = undefined;
      const other = editor.view.nodeAt(at, PORT_REACH);
      const row = other && rowAt<unknown>(side === 'outlet' ? other.box.params : other.box.outlets, other, at);
      if (!row) return;
      const ends: Wire = [`${node.id}.${port}`, `${other.id}.${row.name}`];
      editor.host.apply(connect(undefined, side === 'outlet' ? ends : [ends[1], ends[0]]));
    },
  };
}

function dragParameter(
  editor: Editor,
  node: SceneNode,
  { name, spec }: Row<ParameterSpec>,
  start: Position,
): Drag | undefined {
  const value = node.shape?.values[name];
  const gesture = {};
  const set = (next: number | string | boolean): unknown =>
    editor.host.apply(setParameter(undefined, node.id, name, next), { gesture });
  if (spec.kind === 'flag' || spec.kind === 'choice') {
    set(spec.kind === 'flag' ? !value : spec.options[(spec.options.indexOf(String(value)) + 1) % spec.options.length]);
    return { move: (): void => {} };
  }
  const isKnob = spec.kind === 'signal' && !spec.audio && !node.wiredInlets.has(name);
  if (!isKnob && spec.kind !== 'integer') return undefined;
  const range = spec.kind === 'integer' ? { ...spec, step: 1 } : reaching(spec, Number(value));
  let [travel, last] = [toTravel(range, Number(value)), start];
  return {
    move(at: Position, { shiftKey }: PointerEvent): void {
      const moved = (at[0] - last[0] - (at[1] - last[1])) / NODE_WIDTH;
      [travel, last] = [Math.max(0, Math.min(1, travel + moved * (shiftKey ? FINE_DRAG : 1))), at];
      set(fromTravel(range, travel));
    },
  };
}

function dragNodes(editor: Editor, start: Position): Drag {
  const moved = [...editor.scene.value.nodes.values()].filter(({ id }) => editor.selection.value.nodes.has(id));
  const gesture = {};
  return {
    move([x, y]: Position): void {
      const places = moved.map((node): [string, Position] => [
        node.id,
        [Math.round(node.x + x - start[0]), Math.round(node.y + y - start[1])],
      ]);
      editor.host.apply(moveNodes(undefined, new Map(places)), { gesture });
    },
  };
}

function pressNode(editor: Editor, node: SceneNode, at: Position, adds: boolean): Drag {
  const outlet = rowAt(node.box.outlets, node, at);
  const parameter = rowAt(node.box.params, node, at);
  if (outlet && at[0] > node.x + node.box.width / 2) return dragWire(editor, node, 'outlet', outlet.name);
  if (parameter && isInlet(parameter.spec) && at[0] < node.x + PORT_REACH)
    return dragWire(editor, node, 'inlet', parameter.name);
  const { nodes } = editor.selection.value;
  if (!nodes.has(node.id)) editor.selection.value = { nodes: new Set([...(adds ? nodes : []), node.id]) };
  editor.view.bringToFront(node.id);
  return (parameter && dragParameter(editor, node, parameter, at)) ?? dragNodes(editor, at);
}

function press(editor: Editor, at: Position, event: PointerEvent): Drag {
  const node = event.button === 0 ? editor.view.nodeAt(at, PORT_REACH / 2) : undefined;
  if (node) return pressNode(editor, node, at, event.shiftKey);
  const wire = editor.scene.value.wires.find(({ points }) => distanceToRoute(points, at) < WIRE_REACH)?.wire;
  editor.selection.value = { nodes: new Set(), wire };
  return {
    move(_: Position, { clientX, clientY }: PointerEvent): void {
      editor.view.pin(at, [clientX, clientY]);
      editor.redraw();
    },
  };
}

/** Turns the pointer's doings on the canvas into edits. */
export function listenForGestures(editor: Editor, canvas: HTMLCanvasElement): void {
  const place = ({ clientX, clientY }: MouseEvent): Position => editor.view.toPatch([clientX, clientY]);
  let drag: Drag | undefined;
  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    drag = press(editor, place(event), event);
  });
  canvas.addEventListener('pointermove', (event) => drag?.move(place(event), event));
  canvas.addEventListener('pointermove', (event) => {
    const at = place(event);
    const over = editor.scene.value.wires.find(({ points }) => distanceToRoute(points, at) < WIRE_REACH);
    editor.hover.value =
      !drag && over?.kind === 'signal' ? { probe: over.wire[0], client: [event.clientX, event.clientY] } : undefined;
  });
  canvas.addEventListener('pointerup', (event) => {
    drag?.end?.(place(event));
    drag = undefined;
  });
  canvas.addEventListener('dblclick', (event) => {
    if (!editor.view.nodeAt(place(event), 0)) editor.host.askForNode(place(event));
  });
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      editor.view.pin(place(event), [event.clientX, event.clientY], editor.view.zoom * Math.exp(-event.deltaY / 600));
      editor.redraw();
    },
    { passive: false },
  );
}
