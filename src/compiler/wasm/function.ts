import { Bytes } from './bytes.ts';
import type { WasmFunction } from './module.ts';
import { OP, TYPE, VECTOR } from './opcodes.ts';

/** Enough for the voice loop, and a step counter for each of the regions that can nest. */
const INTEGER_LOCALS = 48;
const NEGATIVE_ZERO = 'negative zero';

/** One function as it is written: its code, its locals and its constants. */
export class FunctionWriter {
  readonly code = new Bytes();
  /** Runs first, once a call. */
  readonly prologue = new Bytes();
  private vectorCount = 0;
  private readonly freeVectors: number[] = [];
  private readonly constants = new Map<number | string, number>();

  constructor(private readonly parameters: number) {}

  /** The nth i32 local after the parameters. */
  integer(n: number): number {
    return this.parameters + n;
  }

  /** A v128 local that nothing else has used, as the prologue needs. */
  freshVector(): number {
    return this.parameters + INTEGER_LOCALS + this.vectorCount++;
  }

  /** A v128 local, until it is released. */
  vector(): number {
    return this.freeVectors.pop() ?? this.freshVector();
  }

  release(local: number): void {
    this.freeVectors.push(local);
  }

  /** Pushes the number in both lanes. */
  number(value: number): Bytes {
    return this.constant(Object.is(value, -0) ? NEGATIVE_ZERO : value, () => Float64Array.of(value, value));
  }

  /** Pushes a mask of all ones or all zeros. */
  truth(isTrue: boolean): Bytes {
    return this.constant(String(isTrue), () => new Int32Array(4).fill(isTrue ? -1 : 0));
  }

  private constant(key: number | string, lanes: () => Float64Array | Int32Array): Bytes {
    let local = this.constants.get(key);
    if (local === undefined) {
      local = this.freshVector();
      this.constants.set(key, local);
      this.prologue.vector(VECTOR.const).append(new Uint8Array(lanes().buffer)).set(local);
    }
    return this.code.get(local);
  }

  finish(exportAs?: string): WasmFunction {
    const body = new Bytes()
      .unsigned(2)
      .unsigned(INTEGER_LOCALS)
      .byte(TYPE.i32)
      .unsigned(this.vectorCount)
      .byte(TYPE.v128);
    body.append(this.prologue.view()).append(this.code.view()).byte(OP.end);
    return { exportAs, parameters: this.parameters, body: body.view() };
  }
}
