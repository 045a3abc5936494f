import type { Compiled } from '../compile.ts';
import { DIRTY_FLAGS_BYTE, WORD_BYTES } from '../program.ts';
import { SECTION_WEIGHT, type Section } from '../schedule.ts';
import { FunctionWriter } from './function.ts';
import { encodeModule, type WasmFunction } from './module.ts';
import { OP, TYPE, VECTOR } from './opcodes.ts';
import { SAMPLE, SLOT_SHIFT } from './places.ts';
import { SectionWriter } from './section.ts';

const END = 1;
/** Beyond this many, the registers run out and state is quicker left in memory. */
const MOST_HELD_CELLS = 6;

/** Runs of sections that are small enough for one function. */
function batches(sections: readonly Section[]): Section[][] {
  const result: Section[][] = [];
  let weight = Infinity;
  for (const section of sections) {
    if (weight + section.weight > SECTION_WEIGHT) {
      result.push([]);
      weight = 0;
    }
    result[result.length - 1].push(section);
    weight += section.weight;
  }
  return result;
}

function emitSetup(compiled: Compiled, functions: WasmFunction[]): void {
  const { setup } = compiled.schedule;
  const lastOfGroup = new Map(setup.map((section) => [section.group, section]));
  const caller = new FunctionWriter(0);
  for (const batch of batches(setup)) {
    const writer = new FunctionWriter(0);
    for (const section of batch) {
      const flag = DIRTY_FLAGS_BYTE + section.group;
      writer.code.i32(0).byte(OP.i32Load8).at(flag).byte(OP.if).byte(TYPE.none);
      new SectionWriter(writer, compiled).write(section);
      if (lastOfGroup.get(section.group) === section) writer.code.i32(0).i32(0).byte(OP.i32Store8).at(flag);
      writer.code.byte(OP.end);
    }
    caller.code.byte(OP.call).unsigned(functions.push(writer.finish()) - 1);
  }
  functions.push(caller.finish('setup'));
}

/** Gives each cell that is not per voice a local, loaded as the call begins. */
function holdCells(writer: FunctionWriter, { layout }: Compiled): Map<number, number> {
  const held = new Map<number, number>();
  if (layout.cells.filter((address) => address >= 0 && address < layout.voiceBase).length > MOST_HELD_CELLS)
    return held;
  layout.cells.forEach((address, cell) => {
    if (address < 0 || address >= layout.voiceBase) return;
    const local = writer.freshVector();
    held.set(cell, local);
    writer.prologue
      .i32(0)
      .vector(VECTOR.load)
      .at(address * WORD_BYTES)
      .set(local);
  });
  return held;
}

/** One fused loop. A large schedule becomes several functions, which the loop calls in turn. */
function emitRun(compiled: Compiled, functions: WasmFunction[]): void {
  const writer = new FunctionWriter(2);
  const { code } = writer;
  const parts = batches(compiled.schedule.sample);
  const held = parts.length === 1 ? holdCells(writer, compiled) : new Map<number, number>();

  for (const bound of [SAMPLE, END]) code.get(bound).i32(SLOT_SHIFT).byte(OP.i32Shl).set(bound);
  code.byte(OP.loop).byte(TYPE.none);
  for (const part of parts) {
    const target = parts.length === 1 ? writer : new FunctionWriter(1);
    for (const section of part) new SectionWriter(target, compiled, held).write(section);
    if (target !== writer)
      code
        .get(SAMPLE)
        .byte(OP.call)
        .unsigned(functions.push(target.finish()) - 1);
  }
  code
    .get(SAMPLE)
    .i32(1 << SLOT_SHIFT)
    .byte(OP.i32Add)
    .tee(SAMPLE)
    .get(END)
    .byte(OP.i32LtU);
  code.byte(OP.brIf).byte(0).byte(OP.end);
  for (const [cell, local] of held) {
    code
      .i32(0)
      .get(local)
      .vector(VECTOR.store)
      .at(compiled.layout.cells[cell] * WORD_BYTES);
  }
  functions.push(writer.finish('run'));
}

/** The schedule as a WebAssembly module that exports a `Machine`. */
export function emit(compiled: Compiled): Uint8Array<ArrayBuffer> {
  const functions: WasmFunction[] = [];
  emitSetup(compiled, functions);
  emitRun(compiled, functions);
  return encodeModule(functions, compiled.layout.memoryBytes);
}
