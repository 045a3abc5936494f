import { INTEGER_BIAS, isPure } from '../../kernel/operations.ts';
import type { Compiled } from '../compile.ts';
import { TOP, type Operation } from '../operation.ts';
import { SLOT_WORDS } from '../program.ts';
import type { Section } from '../schedule.ts';
import { writeArithmetic } from './arithmetic.ts';
import type { Bytes } from './bytes.ts';
import type { FunctionWriter } from './function.ts';
import { pairSines } from './pairing.ts';
import { OP, TYPE, VECTOR } from './opcodes.ts';

const WORD_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** The bytes of a shuffle that takes these two lanes. Those of the second operand are 2 and 3. */
function lanes(first: number, second: number): number[] {
  return Array.from({ length: 16 }, (_, byte) => 8 * (byte < 8 ? first : second) + (byte % 8));
}

/** The local that holds the byte offset of this sample in a stream: a function's first parameter. */
export const SAMPLE = 0;

/**
 * Writes one section. Every value is an f64x2: two voices, or one number twice. That costs no more
 * than f64, and gives both the same branch-free minimum, maximum and select.
 */
export class SectionWriter {
  private readonly code: Bytes;
  private readonly operations: readonly Operation[];
  private readonly locals = new Map<number, number>();
  private readonly usesLeft = new Map<number, number>();
  /** By region: the mask of the lanes that are still stepping. */
  private readonly masks = new Map<number, number>();
  /** By region: locals of its values whose last use was in a region inside it, which may step again. */
  private readonly finished = new Map<number, number[]>();
  private readonly pair: number;

  constructor(
    private readonly writer: FunctionWriter,
    private readonly compiled: Compiled,
    /** Cells that are kept in locals for the whole call, by cell. */
    private readonly heldCells: ReadonlyMap<number, number> = new Map(),
  ) {
    this.code = writer.code;
    this.operations = compiled.schedule.operations;
    this.pair = writer.integer(0);
  }

  write({ perVoice, steps }: Section): void {
    const { code, writer } = this;
    this.countUses(steps);
    if (!perVoice) {
      this.writeSteps(steps);
      return;
    }
    const mixes = steps.filter((index) => this.operations[index].code === 'mix');
    for (const mix of mixes) {
      this.locals.set(mix, writer.vector());
      writer.number(0).set(this.local(mix));
    }
    const [cursor, end] = [writer.integer(1), writer.integer(2)];
    code.i32(0).tee(cursor).byte(OP.i32Load).at(0).i32(2).byte(OP.i32Shl).tee(end);
    code.byte(OP.if).byte(TYPE.none).byte(OP.loop).byte(TYPE.none);
    code.get(cursor).byte(OP.i32Load).at(4).set(this.pair);
    this.writeSteps(steps);
    code.get(cursor).i32(4).byte(OP.i32Add).tee(cursor).get(end).byte(OP.i32LtU).byte(OP.brIf).byte(0);
    code.byte(OP.end).byte(OP.end);
    for (const mix of mixes) {
      const sums = this.local(mix);
      this.store(this.compiled.layout.operations[mix], () => {
        code.get(sums).get(sums).get(sums).vector(VECTOR.shuffle).append(lanes(1, 0)).vector(VECTOR.add);
      });
      writer.release(sums);
    }
  }

  private countUses(steps: readonly number[]): void {
    for (const index of steps) {
      const { code, value, args } = this.operations[index];
      if (code === 'repeat') this.countUses(this.compiled.schedule.bodies[value]);
      for (const arg of args) this.usesLeft.set(arg, (this.usesLeft.get(arg) ?? 0) + 1);
    }
  }

  private writeSteps(steps: readonly number[]): void {
    for (const step of pairSines(this.operations, steps)) {
      if (typeof step === 'number') this.finishStep(step, this.writeOperation(step, this.operations[step]));
      else this.writeSines(step);
    }
  }

  /** Frees what the step used for the last time, and keeps its result, which is on the stack. */
  private finishStep(index: number, hasResult: boolean): void {
    const { args, region } = this.operations[index];
    for (const arg of args) this.used(arg, region);
    if (!hasResult) return;
    const local = this.writer.vector();
    this.code.set(local);
    const address = this.compiled.layout.operations[index];
    if (address >= 0) this.store(address, () => this.code.get(local));
    if (this.usesLeft.has(index)) this.locals.set(index, local);
    else this.writer.release(local);
  }

  private writeSines(sines: readonly [number, number]): void {
    const { code, writer } = this;
    for (const sine of sines) this.push(this.operations[sine].args[0]);
    code.vector(VECTOR.shuffle).append(lanes(0, 2));
    writeArithmetic(writer, 'sine');
    const both = writer.vector();
    code.set(both);
    sines.forEach((sine, lane) => {
      code.get(both).get(both).vector(VECTOR.shuffle).append(lanes(lane, lane));
      this.finishStep(sine, true);
    });
    writer.release(both);
  }

  private used(index: number, region: number): void {
    const left = (this.usesLeft.get(index) ?? 0) - 1;
    this.usesLeft.set(index, left);
    const local = this.locals.get(index);
    if (left > 0 || local === undefined) return;
    const home = this.operations[index].region;
    if (home === region) this.writer.release(local);
    else this.finished.set(home, [...(this.finished.get(home) ?? []), local]);
  }

  private local(index: number): number {
    return this.locals.get(index) as number;
  }

  private base(address: number): Bytes {
    return address >= this.compiled.layout.voiceBase ? this.code.get(this.pair) : this.code.i32(0);
  }

  private load(address: number): void {
    this.base(address)
      .vector(VECTOR.load)
      .at(address * WORD_BYTES);
  }

  private store(address: number, pushValue: () => unknown): void {
    this.base(address);
    pushValue();
    this.code.vector(VECTOR.store).at(address * WORD_BYTES);
  }

  private push(index: number): Bytes {
    const { code, value } = this.operations[index];
    const address = this.compiled.layout.operations[index];
    if (code === 'constant') this.writer.number(value);
    else if (code === 'truth') this.writer.truth(value === 1);
    else if (code === 'input')
      this.code
        .get(SAMPLE)
        .vector(VECTOR.load)
        .at(address * WORD_BYTES);
    else if (this.locals.has(index)) this.code.get(this.local(index));
    else this.load(address);
    return this.code;
  }

  private pushCell(cell: number): void {
    const held = this.heldCells.get(cell);
    if (held === undefined) this.load(this.compiled.layout.cells[cell]);
    else this.code.get(held);
  }

  private isZero(index: number): boolean {
    return this.operations[index].code === 'constant' && Object.is(this.operations[index].value, 0);
  }

  /** Returns whether it leaves a result on the stack. */
  private writeOperation(index: number, operation: Operation): boolean {
    const { code } = this;
    const { args, value, region } = operation;
    const address = this.compiled.layout.operations[index];
    switch (operation.code) {
      case 'select':
        this.writeSelect(args);
        return true;
      case 'read':
      case 'final':
        this.pushCell(value);
        return true;
      case 'lookup':
        this.writeLookup(operation);
        return true;
      case 'recall':
      case 'record':
        return this.writeLine(operation);
      case 'write':
      case 'enter':
        this.writeCell(operation);
        return false;
      case 'table':
        args.forEach((arg, n) => this.store(address + n * SLOT_WORDS, () => this.push(arg)));
        return false;
      case 'stream':
        this.writeStream(operation, address);
        return false;
      case 'meter':
        this.store(address, () => this.push(args[0]));
        return false;
      case 'mix':
        code.get(this.local(index));
        this.push(args[0]).vector(VECTOR.add).set(this.local(index));
        return false;
      case 'repeat':
        this.writeRepeat(operation);
        return false;
      case 'while': {
        const mask = this.masks.get(region);
        this.push(args[0]);
        if (mask !== undefined) code.get(mask).vector(VECTOR.and).tee(mask);
        code.vector(VECTOR.anyTrue).byte(OP.i32Eqz).byte(OP.brIf).byte(1);
        return false;
      }
      default:
        if (!isPure(operation.code)) return false;
        for (const arg of args) this.push(arg);
        writeArithmetic(this.writer, operation.code);
        return true;
    }
  }

  private writeStream({ args, perVoice }: Operation, address: number): void {
    if (perVoice) this.code.get(this.pair).get(SAMPLE).byte(OP.i32Add);
    else this.code.get(SAMPLE).i32(1).byte(OP.i32ShrU);
    this.push(args[0])
      .vector(perVoice ? VECTOR.store : VECTOR.store64Lane)
      .at(address * WORD_BYTES);
    if (!perVoice) this.code.byte(0);
  }

  private writeSelect([condition, whenTrue, whenFalse]: readonly number[]): void {
    if (!this.isZero(whenTrue) || this.isZero(whenFalse)) this.push(whenTrue);
    if (!this.isZero(whenFalse)) this.push(whenFalse);
    this.push(condition);
    if (this.isZero(whenFalse)) this.code.vector(VECTOR.and);
    else this.code.vector(this.isZero(whenTrue) ? VECTOR.andNot : VECTOR.bitselect);
  }

  /** A lane that has finished its steps keeps its state while the other goes on. */
  private writeCell({ code, args, value, region }: Operation): void {
    const mask = code === 'write' ? this.masks.get(region) : undefined;
    const pushValue = (): void => {
      this.push(args[0]);
      if (mask !== undefined) this.push(args[1]).get(mask).vector(VECTOR.bitselect);
    };
    const held = this.heldCells.get(value);
    if (held === undefined) {
      this.store(this.compiled.layout.cells[value], pushValue);
      return;
    }
    pushValue();
    this.code.set(held);
  }

  private writeRepeat({ value: region, region: parent, perVoice }: Operation): void {
    const { code, writer } = this;
    const { limit, depth } = this.compiled.schedule.regions[region];
    const left = writer.integer(2 + depth);
    const mask = perVoice ? writer.vector() : undefined;
    if (mask !== undefined) {
      this.masks.set(region, mask);
      (parent === TOP ? writer.truth(true) : code.get(this.masks.get(parent) as number)).set(mask);
    }
    code.i32(limit).set(left).byte(OP.block).byte(TYPE.none).byte(OP.loop).byte(TYPE.none);
    this.writeSteps(this.compiled.schedule.bodies[region]);
    code.get(left).i32(1).byte(OP.i32Sub).tee(left).byte(OP.brIf).byte(0).byte(OP.end).byte(OP.end);
    for (const local of this.finished.get(parent) ?? []) writer.release(local);
    this.finished.delete(parent);
    if (mask !== undefined) writer.release(mask);
  }

  /** Pushes the byte offset of one lane's entry. The mask keeps any index inside the table or line. */
  private pushEntry(address: number, index: number, lane: number, size: number, shift: number): Bytes {
    this.push(index);
    this.writer
      .number(INTEGER_BIAS)
      .vector(VECTOR.add)
      .vector(VECTOR.i32x4Extract)
      .byte(2 * lane);
    this.code
      .i32(size - 1)
      .byte(OP.i32And)
      .i32(shift)
      .byte(OP.i32Shl);
    return address >= this.compiled.layout.voiceBase ? this.code.get(this.pair).byte(OP.i32Add) : this.code;
  }

  /** Loads each lane from its own entry. The second lane's entries lie `laneWords` after the first's. */
  private gather(address: number, laneWords: number, entry: (lane: number) => Bytes): void {
    entry(1);
    entry(0)
      .vector(VECTOR.load64Zero)
      .at(address * WORD_BYTES);
    this.code
      .vector(VECTOR.load64Lane)
      .at((address + laneWords) * WORD_BYTES)
      .byte(1);
  }

  private writeLookup({ args: [table, index] }: Operation): void {
    const address = this.compiled.layout.operations[table];
    const entry = (lane: number): Bytes => this.pushEntry(address, index, lane, this.operations[table].args.length, 4);
    if (this.operations[index].perVoice) this.gather(address, 1, entry);
    else
      entry(0)
        .vector(VECTOR.load)
        .at(address * WORD_BYTES);
  }

  private writeLine({ code, args, value, perVoice }: Operation): boolean {
    const address = this.compiled.layout.lines[value];
    const { size } = this.compiled.schedule.lines[value];
    const entry = (lane: number): Bytes => this.pushEntry(address, args[0], lane, size, 3);
    if (code === 'recall') {
      if (perVoice) this.gather(address, size, entry);
      else
        entry(0)
          .vector(VECTOR.load64Splat)
          .at(address * WORD_BYTES);
      return true;
    }
    for (const lane of perVoice ? [0, 1] : [0]) {
      entry(lane);
      this.push(args[1])
        .vector(VECTOR.store64Lane)
        .at((address + lane * size) * WORD_BYTES)
        .byte(lane);
    }
    return false;
  }
}
