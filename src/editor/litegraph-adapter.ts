import { LGraph, LGraphCanvas, LGraphNode, LiteGraph } from 'litegraph.js/build/litegraph.core.js';
import type { Position } from '../patch/document.ts';
import { LIMITS } from '../patch/limits.ts';
import type { Scene, SceneNode } from './scene.ts';

const LEAST_ZOOM = 0.1;
const MOST_ZOOM = 4;
const FIT_MARGIN = 48;

LiteGraph.NODE_TITLE_HEIGHT = 0;
LiteGraph.MAX_NUMBER_OF_NODES = 2 * LIMITS.nodes;

export interface Painter {
  wires(context: CanvasRenderingContext2D): void;
  node(context: CanvasRenderingContext2D, node: SceneNode): void;
  foreground(context: CanvasRenderingContext2D): void;
}

/**
 * litegraph keeps the viewport, the stacking order, the culling, the node hit test and the drawing passes.
 * Its events, widgets, menus, links and serialisation stay off: they evaluate text, write markup, and
 * allow neither a wire from a node to itself nor two into one inlet.
 */
export class LitegraphAdapter {
  private readonly graph = new LGraph();
  private readonly view: any;
  private readonly mirrors = new Map<string, LGraphNode>();
  private readonly shown = new WeakMap<LGraphNode, SceneNode>();
  private pixelRatio = 1;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    painter: Painter,
  ) {
    this.view = new LGraphCanvas(canvas, this.graph, { skip_render: true, skip_events: true } as any);
    Object.assign(this.view, {
      bgcanvas: canvas,
      background_image: null,
      clear_background_color: null,
      render_canvas_border: false,
      show_info: false,
      drawConnections: (context: CanvasRenderingContext2D) => painter.wires(context),
      drawNode: (node: LGraphNode, context: CanvasRenderingContext2D) =>
        painter.node(context, this.shown.get(node) as SceneNode),
      onDrawForeground: (context: CanvasRenderingContext2D) => painter.foreground(context),
    });
  }

  /** CSS pixels for each unit of the patch. litegraph's own scale is in device pixels. */
  get zoom(): number {
    return this.view.ds.scale / this.pixelRatio;
  }

  show({ nodes }: Scene): void {
    for (const [id, mirror] of this.mirrors) {
      if (nodes.has(id)) continue;
      this.graph.remove(mirror);
      this.mirrors.delete(id);
    }
    for (const node of nodes.values()) {
      const mirror = this.mirrors.get(node.id) ?? new LGraphNode();
      if (!this.mirrors.has(node.id)) this.graph.add(mirror, true);
      this.mirrors.set(node.id, mirror);
      this.shown.set(mirror, node);
      mirror.pos = [node.x, node.y];
      mirror.size = [node.box.width, node.box.height];
    }
  }

  draw(): void {
    const { canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) =>
      Math.round(size * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.view.ds.scale = this.zoom * devicePixelRatio;
    this.pixelRatio = devicePixelRatio;
    this.view.ds.computeVisibleArea();
    this.view.drawFrontCanvas();
  }

  nodeAt([x, y]: Position, margin: number): SceneNode | undefined {
    const mirror = this.graph.getNodeOnPos(x, y, undefined, margin);
    return mirror ? this.shown.get(mirror) : undefined;
  }

  bringToFront(id: string): void {
    this.view.bringToFront(this.mirrors.get(id));
  }

  /** From the page's client coordinates. */
  toPatch([x, y]: Position): Position {
    const { left, top } = this.canvas.getBoundingClientRect();
    return this.view.ds.convertCanvasToOffset([(x - left) * this.pixelRatio, (y - top) * this.pixelRatio]) as Position;
  }

  toClient(position: Position): Position {
    const { left, top } = this.canvas.getBoundingClientRect();
    const [x, y] = this.view.ds.convertOffsetToCanvas(position) as Position;
    return [left + x / this.pixelRatio, top + y / this.pixelRatio];
  }

  /** Zooms and pans so that a place in the patch lies under a point in client coordinates. */
  pin(position: Position, client: Position, zoom = this.zoom): void {
    const { ds } = this.view;
    ds.scale = Math.max(LEAST_ZOOM, Math.min(MOST_ZOOM, zoom)) * this.pixelRatio;
    const under = this.toPatch(client);
    for (const axis of [0, 1]) ds.offset[axis] += under[axis] - position[axis];
  }

  fit({ nodes }: Scene): void {
    const all = [...nodes.values()];
    if (all.length === 0) return;
    const [left, right] = [Math.min(...all.map(({ x }) => x)), Math.max(...all.map(({ x, box }) => x + box.width))];
    const [top, bottom] = [Math.min(...all.map(({ y }) => y)), Math.max(...all.map(({ y, box }) => y + box.height))];
    const { x, y, width, height } = this.canvas.getBoundingClientRect();
    const zoom = Math.min(1.25, (width - 2 * FIT_MARGIN) / (right - left), (height - 2 * FIT_MARGIN) / (bottom - top));
    this.pin([(left + right) / 2, (top + bottom) / 2], [x + width / 2, y + height / 2], zoom);
  }
}
