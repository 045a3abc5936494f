import { inletProbe } from '../compiler/build.ts';
import { compileGraph, toWasm } from '../compiler/compile.ts';
import { FROM_OUTSIDE, type FlatGraph, type FlatNode, type FlatWire } from '../compiler/flatten.ts';
import { toInterpreter } from '../compiler/interpreter.ts';
import { BLOCK, hashKey, type Executable } from '../compiler/program.ts';
import { liveValues, structureOf, valueKey } from '../compiler/values.ts';
import { newMemory, Runner } from '../engine/runner.ts';
import { defineNode, inlet, outlet, point, type Loop, type Wave } from '../kernel/index.ts';
import type { CatalogEntry } from '../patch/catalog.ts';
import type { NodeShape } from '../patch/ports.ts';
import { nodesByPath } from './flat.ts';

/** A loop or a wave in a patch: what leaves an outlet, or the sum of what enters an inlet. */
export interface ShapeSource {
  readonly path: string;
  readonly port: string;
  readonly side: 'outlet' | 'inlet';
}

/** `count` evenly spaced phases from 0. A wave is in `y`, and its `x` is the phase. */
export interface Curve {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
}

const PEN = '/pen';
const AXES = ['x', 'y', 'z'] as const;
const NOMINAL = { rate: 48000, voices: 1 };

/** Up to this many operations are interpreted. Beyond it, making a module is the quicker way. */
const MOST_INTERPRETED = 40;

function penShape(kind: 'loop' | 'wave'): NodeShape {
  const params = {
    shape: kind === 'loop' ? inlet.loop('') : inlet.wave(''),
    step: inlet.knob('', { default: 0, min: 0, max: 1 }),
  };
  const outlets = { x: outlet.signal(''), y: outlet.signal(''), z: outlet.signal('') };
  const pen = defineNode({
    type: 'pen',
    summary: '',
    params,
    outlets,
    build({ shape, step }, node) {
      const index = node.state('index');
      index.set(index.value.add(1));
      const phase = index.value.mul(step);
      return node.still(() => (kind === 'loop' ? (shape as Loop)(phase) : point(phase, (shape as Wave)(phase))));
    },
  });
  const [allParams, allOutlets] = [new Map(Object.entries(params)), new Map(Object.entries(outlets))];
  const definition = { ...pen, family: 'displays' } as CatalogEntry;
  return { definition, allParams, allOutlets, params: allParams, outlets: allOutlets, values: { step: 0 } };
}

/** The part of a patch that makes one shape, with its signal wires cut, and a pen that draws it. */
export class Outline {
  readonly graph: FlatGraph;
  /** The wired knobs that shape it: each one's value key, and the probe of its live value. */
  readonly liveInlets = new Map<string, string>();
  /** Outlines with the same structure can share a `Sketch`. */
  readonly structure: string;
  private readonly copies = new Map<FlatNode, FlatNode>();
  private readonly wires: FlatWire[] = [];

  /** Undefined if the patch has no loop or wave there. */
  static of(graph: FlatGraph, { path, port, side }: ShapeSource): Outline | undefined {
    const nodes = nodesByPath(graph);
    const inner = nodes.get(`${path}/${port}`);
    const node = nodes.get(path) ?? inner;
    const isPort = node === inner;
    const name = isPort ? (side === 'outlet' ? 'in' : FROM_OUTSIDE) : port;
    const spec = isPort ? node?.parent?.shape : node?.shape;
    const kind = (side === 'outlet' ? spec?.outlets : spec?.params)?.get(port)?.kind;
    if (!node || (kind !== 'loop' && kind !== 'wave')) return undefined;
    const sources = side === 'outlet' && !isPort ? [{ from: node, outlet: port }] : (node.inputs.get(name) ?? []);
    return new Outline(kind, sources);
  }

  private constructor(
    readonly kind: 'loop' | 'wave',
    sources: readonly Pick<FlatWire, 'from' | 'outlet'>[],
  ) {
    const pen: FlatNode = {
      id: PEN,
      path: PEN,
      shape: penShape(kind),
      bypass: false,
      parent: undefined,
      inputs: new Map(),
    };
    pen.inputs.set(
      'shape',
      sources.map((source) => this.rewire(source, pen, 'shape', kind)),
    );
    this.graph = { nodes: [...this.copies.values(), pen], wires: this.wires };
    this.structure = kind + structureOf(NOMINAL, this.graph);
  }

  private rewire(
    { from, outlet: port }: Pick<FlatWire, 'from' | 'outlet'>,
    to: FlatNode,
    name: string,
    kind: FlatWire['kind'],
  ): FlatWire {
    const original = [`${from.path}.${port}`, `${to.path}.${name}`] as const;
    const wire = { from: this.copy(from), outlet: port, to, kind, original, holder: '', delayed: false };
    this.wires.push(wire);
    return wire;
  }

  private copy(node: FlatNode): FlatNode {
    const known = this.copies.get(node);
    if (known) return known;
    const copy: FlatNode = { ...node, inputs: new Map() };
    for (const [name, wires] of node.inputs) {
      if (wires[0].kind === 'signal') this.liveInlets.set(valueKey(node.path, name), inletProbe(node.path, name));
      else
        copy.inputs.set(
          name,
          wires.map((wire) => this.rewire(wire, copy, name, wire.kind)),
        );
    }
    this.copies.set(node, copy);
    return copy;
  }

  /** The knobs' values, with those of wired ones taken from `meter` where it has them. */
  values(meter?: (probe: string) => number | undefined): Map<string, number> {
    const values = liveValues(this.graph);
    for (const [key, probe] of this.liveInlets) {
      const live = meter?.(probe);
      if (live !== undefined) values.set(key, live);
    }
    return values;
  }
}

/** Address space for memories is scarce, so all sketches take turns in one. */
let shared: { memory: WebAssembly.Memory; user?: Sketch; runner?: Runner } | undefined;

/** Draws an outline with the same maths that sounds. Throws a `PatchError` if it cannot be compiled. */
export class Sketch {
  private readonly executable: Executable;

  constructor({ graph }: Outline) {
    const compiled = compileGraph(graph, NOMINAL, { streams: AXES.map((axis) => `${PEN}.${axis}`) });
    this.executable = compiled.schedule.order.length <= MOST_INTERPRETED ? toInterpreter(compiled) : toWasm(compiled);
  }

  /** `values` come from an outline of the same structure. */
  draw(values: ReadonlyMap<string, number>, count: number): Curve {
    shared ??= { memory: newMemory() };
    const runner = shared.user === this && shared.runner ? shared.runner : new Runner(this.executable, shared.memory);
    Object.assign(shared, { user: this, runner });
    runner.reset();
    for (const [key, value] of values) runner.setValue(hashKey(key), value, 0);
    runner.setValue(hashKey(valueKey(PEN, 'step')), 1 / count, 0);

    const axes = AXES.map(() => new Float64Array(Math.ceil(count / BLOCK) * BLOCK));
    for (let start = 0; start < count; start += BLOCK) {
      runner.run(0, BLOCK);
      axes.forEach((axis, n) => runner.readStream(2 + n, 0, axis, start));
    }
    const [x, y, z] = axes.map((axis) => axis.subarray(0, count));
    return { x, y, z };
  }
}

/** For a picture that is drawn once. */
export function sketchOnce(graph: FlatGraph, source: ShapeSource, count: number): Curve | undefined {
  const outline = Outline.of(graph, source);
  return outline && new Sketch(outline).draw(outline.values(), count);
}
