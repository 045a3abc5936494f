import { Outline, Sketch, type Curve } from '../../analysis/sketch.ts';
import type { Monitor } from '../../audio/monitor.ts';
import type { FlatGraph } from '../../compiler/flatten.ts';
import { PatchError } from '../../patch/error.ts';
import type { NodeShape } from '../../patch/ports.ts';
import { drawCurve, type Frame } from './draw-curve.ts';

const POINTS = 256;

/** The node that a picture is of. */
export interface Subject {
  readonly flat: FlatGraph;
  readonly path: string;
  readonly shape: NodeShape;
}

export interface PicturesHost {
  readonly monitor: Monitor;
  /** Asks for the canvas to be drawn again, because a picture on it has changed. */
  readonly redraw: () => void;
}

interface Picture {
  readonly flat: FlatGraph;
  readonly structure: string;
  readonly sketch: Sketch;
  readonly curve: Curve;
}

/** The curves that nodes show. A sketch is compiled again only when its structure changes. */
export class Pictures {
  private readonly known = new Map<string, Picture>();

  constructor(readonly host?: PicturesHost) {}

  /** Called once the canvas has been drawn. */
  endFrame(): void {}

  /** Called for each node in view that has a picture, whenever the canvas is drawn. */
  draw(context: CanvasRenderingContext2D, { flat, path, shape }: Subject, frame: Frame): void {
    const [port, { kind }] = [...shape.outlets].find(([, spec]) => spec.kind !== 'signal') ?? ['', { kind: 'signal' }];
    const curve = this.curveOf(flat, path, port);
    if (curve && kind !== 'signal') drawCurve(context, curve, kind, frame);
  }

  private curveOf(flat: FlatGraph, path: string, port: string): Curve | undefined {
    const known = this.known.get(path);
    if (known?.flat === flat) return known.curve;
    const outline = Outline.of(flat, { path, port, side: 'outlet' });
    if (!outline) return undefined;
    try {
      const sketch = known?.structure === outline.structure ? known.sketch : new Sketch(outline);
      const curve = sketch.draw(outline.values(), POINTS);
      this.known.set(path, { flat, structure: outline.structure, sketch, curve });
      return curve;
    } catch (error) {
      if (error instanceof PatchError) return undefined;
      throw error;
    }
  }
}
