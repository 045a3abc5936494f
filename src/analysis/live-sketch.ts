import type { FlatGraph } from '../compiler/flatten.ts';
import { PatchError } from '../patch/error.ts';
import { clamp, lengthOf, radiusOf, type Curve } from './curve.ts';
import { Sketch, type Outline } from './sketch.ts';

const FEWEST_POINTS = 384;
const MOST_POINTS = 6144;
/** For each length of the curve equal to its radius. */
const POINTS_PER_RADIUS = 24;
const ORBIT_POINTS = 3072;

/** A curve that follows a patch. It compiles when the structure changes, and is sampled when a value does. */
export class LiveSketch {
  /** Undefined if there is no such shape, or it does not compile. */
  curve: Curve | undefined;
  outline: Outline | undefined;
  private flat: FlatGraph | undefined;
  private sketch: Sketch | undefined;
  private values: ReadonlyMap<string, number> | undefined;
  private count = FEWEST_POINTS;

  /** Returns whether the curve changed. `find` is asked only for a graph that is new. */
  follow(
    flat: FlatGraph,
    find: (flat: FlatGraph) => Outline | undefined,
    meter?: (probe: string) => number | undefined,
  ): boolean {
    const { curve: before } = this;
    const isNew = flat !== this.flat;
    if (isNew) this.take(find(flat));
    this.flat = flat;
    const { outline, sketch, values: known } = this;
    if (!outline || !sketch) this.curve = undefined;
    else if (isNew || outline.liveInlets.size > 0) {
      const values = (this.values = outline.values(meter));
      if (!known || [...values].some(([key, value]) => known.get(key) !== value)) {
        this.curve = outline.kind === 'orbit' ? sketch.draw(values, ORBIT_POINTS) : this.smooth(sketch, values);
      }
    }
    return this.curve !== before;
  }

  private take(outline: Outline | undefined): void {
    if (outline?.structure !== this.outline?.structure) {
      [this.sketch, this.values] = [undefined, undefined];
      try {
        this.sketch = outline && new Sketch(outline);
      } catch (error) {
        if (!(error instanceof PatchError)) throw error;
      }
    }
    this.outline = outline;
  }

  /** A longer curve gets more points. */
  private smooth(sketch: Sketch, values: ReadonlyMap<string, number>): Curve {
    const curve = sketch.draw(values, this.count);
    const needed = (POINTS_PER_RADIUS * lengthOf(curve)) / (radiusOf(curve) || 1);
    this.count = clamp(FEWEST_POINTS * 2 ** Math.ceil(Math.log2(needed / FEWEST_POINTS)), FEWEST_POINTS, MOST_POINTS);
    return this.count > curve.x.length ? this.smooth(sketch, values) : curve;
  }
}
