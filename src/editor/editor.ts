import { computed, effect, signal, untracked, type ReadonlySignal } from '@preact/signals-core';
import type { Monitor } from '../audio/monitor.ts';
import type { WireKind } from '../kernel/index.ts';
import { sameWire, unusedName, type GraphName, type Position, type Wire } from '../patch/document.ts';
import { addNode, deleteNodes, disconnect, type Edit } from '../patch/edits.ts';
import type { EditOptions, PatchStore } from '../patch/store.ts';
import { drawNode } from './draw-node.ts';
import { drawDelayMark, drawWire } from './draw-wire.ts';
import { listenForGestures } from './gestures.ts';
import { LitegraphAdapter } from './litegraph-adapter.ts';
import { Pictures } from './pictures/pictures.ts';
import { sceneOf, type Scene, type SceneNode } from './scene.ts';
import { routeWire } from './wire-route.ts';

/** What the editor needs from the page around it. */
export interface EditorHost {
  readonly store: PatchStore;
  readonly monitor: Monitor;
  /** While true, no picture is drawn. */
  readonly isHeld: ReadonlySignal<boolean>;
  /** A short word on each node at fault, by path. */
  readonly faults: ReadonlySignal<ReadonlyMap<string, string>>;
  /** Shows the reason, and returns false, if the edit is refused. */
  apply(edit: Edit, options?: EditOptions): boolean;
  askForNode(at: Position): void;
}

export interface Selection {
  readonly nodes: ReadonlySet<string>;
  readonly wire?: Wire;
}

/** The graph that is shown, and the path of the subpatch node that it was entered by: '' at the top. */
export interface Location {
  readonly where: GraphName;
  readonly path: string;
}

/** The signal wire under the pointer. */
export interface Hover {
  readonly probe: string;
  readonly client: Position;
}

/** Draws the document on a canvas, and reports gestures as edits. */
export class Editor {
  readonly view: LitegraphAdapter;
  readonly scene: ReadonlySignal<Scene>;
  readonly selection = signal<Selection>({ nodes: new Set() });
  readonly location: ReadonlySignal<Location> = signal({ where: undefined, path: '' });
  readonly hover = signal<Hover | undefined>(undefined);
  /** A wire that is being dragged. */
  readonly loose = signal<{ kind: WireKind; from: Position; to: Position } | undefined>(undefined);
  private readonly pictures = new Pictures();
  private isDrawDue = false;

  constructor(
    canvas: HTMLCanvasElement,
    readonly host: EditorHost,
  ) {
    this.scene = computed(() => sceneOf(host.store.patch.value));
    this.view = new LitegraphAdapter(canvas, {
      wires: (context) => this.paintWires(context),
      node: (context, node) => this.paintNode(context, node),
      foreground: (context) => this.paintLooseWire(context),
    });
    listenForGestures(this, canvas);
    new ResizeObserver(() => this.view.draw()).observe(canvas);
    const opening = computed(() => host.store.revision.value.opening);
    effect(() => this.view.show(this.scene.value));
    opening.subscribe(() => untracked(() => this.fit()));
    for (const source of [this.scene, this.selection, this.loose, host.faults, host.isHeld])
      source.subscribe(() => this.redraw());
  }

  redraw(): void {
    if (this.isDrawDue) return;
    this.isDrawDue = true;
    requestAnimationFrame(() => {
      this.isDrawDue = false;
      this.view.draw();
    });
  }

  fit(): void {
    this.view.fit(this.scene.value);
    this.redraw();
  }

  add(type: string, [x, y]: Position): void {
    const id = unusedName(this.host.store.patch.value.nodes, type);
    if (this.host.apply(addNode(undefined, id, { type, at: [Math.round(x), Math.round(y)] }))) {
      this.selection.value = { nodes: new Set([id]) };
    }
  }

  deleteSelection(): void {
    const { nodes, wire } = this.selection.value;
    if (wire || nodes.size > 0) this.host.apply(wire ? disconnect(undefined, wire) : deleteNodes(undefined, nodes));
    this.selection.value = { nodes: new Set() };
  }

  private paintWires(context: CanvasRenderingContext2D): void {
    const selected = this.selection.value.wire;
    for (const { wire, kind, points, isDelayed } of this.scene.value.wires) {
      drawWire(context, points, kind, selected && sameWire(wire, selected));
      if (isDelayed) drawDelayMark(context, points);
    }
  }

  private paintNode(context: CanvasRenderingContext2D, node: SceneNode): void {
    const { flat } = this.scene.value;
    drawNode(context, node, {
      isSelected: this.selection.value.nodes.has(node.id),
      fault: this.host.faults.value.get(node.id),
      drawPicture: (frame) =>
        flat &&
        node.shape &&
        !this.host.isHeld.value &&
        this.pictures.draw(context, { flat, path: node.id, shape: node.shape }, frame),
    });
  }

  private paintLooseWire(context: CanvasRenderingContext2D): void {
    const loose = this.loose.value;
    if (loose) drawWire(context, routeWire(loose.from, loose.to), loose.kind);
  }
}
