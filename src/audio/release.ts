import { compileGraph, type Compiled, type CompileOptions } from '../compiler/compile.ts';
import type { FlatGraph } from '../compiler/flatten.ts';
import { BLOCK, wasmExecutable } from '../compiler/program.ts';
import { emit } from '../compiler/wasm/emit.ts';
import { newMemory, Runner } from '../engine/runner.ts';
import type { Patch } from '../patch/document.ts';

const WARM_UP_BLOCKS = 16;
const WARM_UP_MILLISECONDS = 3;

/** A program that is ready for the audio thread. */
export interface Release {
  readonly serial: number;
  readonly compiled: Compiled;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly module: WebAssembly.Module;
}

let scratch: WebAssembly.Memory | undefined;
let serial = 0;

/** Browsers compile a function at its first call, and optimise it after some use. Both should happen here. */
function warmUp({ compiled, module }: Release): void {
  const runner = new Runner(wasmExecutable(compiled.program, module), (scratch ??= newMemory()));
  runner.setAwake(0, true);
  const deadline = performance.now() + WARM_UP_MILLISECONDS;
  runner.run(0, 1);
  for (let block = 0; block < WARM_UP_BLOCKS && performance.now() < deadline; block++) runner.run(0, BLOCK);
}

export function prepareRelease(patch: Patch, graph: FlatGraph, options?: CompileOptions): Release {
  const compiled = compileGraph(graph, patch, options);
  const bytes = emit(compiled);
  serial = (serial % 0xff_ffff) + 1;
  const release = { serial, compiled, bytes, module: new WebAssembly.Module(bytes) };
  warmUp(release);
  return release;
}
