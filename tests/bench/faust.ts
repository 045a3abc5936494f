import { createRequire } from 'node:module';
import {
  FaustCompiler,
  FaustWasmInstantiator,
  instantiateFaustModuleFromFile,
  LibFaust,
} from '@grame/faustwasm/dist/esm/index.js';
import { BLOCK } from '../../src/compiler/program.ts';

let compiler;

/** Values are sliders, as ours are knobs, so that neither side can fold them away. */
export function sliders(values) {
  return Object.entries(values)
    .map(([name, value]) => `${name} = hslider("${name}", ${value}, -100000, 100000, 0.000001);`)
    .join('\n');
}

const SINES = {
  sin: 'sine(x) = sin(2 * ma.PI * x);',
  table: 'sine(x) = rdtable(65536, sin(2 * ma.PI * float(ba.time) / 65536), int(x * 65536) & 65535);',
};

export async function compileFaust(code, sine = 'sin') {
  const library = createRequire(import.meta.url).resolve('@grame/faustwasm/libfaust-wasm/libfaust-wasm.js');
  compiler ??= new FaustCompiler(new LibFaust(await instantiateFaustModuleFromFile(library)));
  const source = `import("stdfaust.lib");\nwrap(x) = x - floor(x);\n${SINES[sine]}\n${code}`;
  return compiler.createMonoDSPFactory('peer', source, sine === 'sin' ? '-double' : '-single');
}

/**
 * Faust with its own `sin` in double precision, or with a `table` in single. The result computes a block by calling
 * the module directly, with none of its wrappers' cost. `values` are set exactly, since a slider's default is rounded.
 */
export async function faustPlaying(code, values, sine, rate) {
  const factory = await compileFaust(`${sliders(values)}\n${code}`, sine);
  const { api, memory, json } = FaustWasmInstantiator.createSyncMonoDSPInstance(factory);
  const { size, outputs, ui } = JSON.parse(json);
  const Samples = sine === 'sin' ? Float64Array : Float32Array;
  const pointers = 16 * Math.ceil(size / 16);
  const buffers = Array.from({ length: outputs }, (_, n) => pointers + 16 + n * BLOCK * 8);
  new Int32Array(memory.buffer, pointers, outputs).set(buffers);
  api.init(0, rate);
  for (const { label, index } of ui[0].items) api.setParamValue(0, index, values[label]);
  const left = new Samples(memory.buffer, buffers[0], BLOCK);
  return () => {
    api.compute(0, BLOCK, 0, pointers);
    return left;
  };
}
