import { INTEGER_BIAS, type PureCode } from '../../kernel/operations.ts';
import { SINE_COEFFICIENTS } from '../../kernel/sine.ts';
import type { FunctionWriter } from './function.ts';
import { VECTOR } from './opcodes.ts';

const MANTISSA_BITS = 52;
const EXPONENT_BIAS = 1023;
const TWO_TO_52 = 4503599627370496;

const INSTRUCTIONS = {
  add: VECTOR.add,
  sub: VECTOR.sub,
  mul: VECTOR.mul,
  div: VECTOR.div,
  min: VECTOR.pmin,
  max: VECTOR.pmax,
  neg: VECTOR.neg,
  abs: VECTOR.abs,
  sqrt: VECTOR.sqrt,
  floor: VECTOR.floor,
  round: VECTOR.nearest,
  lt: VECTOR.lt,
  le: VECTOR.le,
  eq: VECTOR.eq,
  and: VECTOR.and,
  or: VECTOR.or,
  not: VECTOR.not,
  select: VECTOR.bitselect,
} as const;

/** The same operations in the same order as `centredSine`. */
function sine(writer: FunctionWriter): void {
  const { code } = writer;
  const [r, u, u2] = [writer.vector(), writer.vector(), writer.vector()];
  const linear = (first: number): void => {
    writer.number(SINE_COEFFICIENTS[first]);
    writer
      .number(SINE_COEFFICIENTS[first + 1])
      .get(u)
      .vector(VECTOR.mul)
      .vector(VECTOR.add);
  };
  code.tee(r).get(r).vector(VECTOR.mul).tee(u).get(u).vector(VECTOR.mul).set(u2).get(r);
  writer.number(0.25).get(u).vector(VECTOR.sub).vector(VECTOR.mul);
  linear(0);
  code.get(u2);
  linear(2);
  code.vector(VECTOR.mul).vector(VECTOR.add).get(u2).get(u2).vector(VECTOR.mul);
  linear(4);
  code.get(u2);
  writer.number(SINE_COEFFICIENTS[6]).vector(VECTOR.mul).vector(VECTOR.add);
  code.vector(VECTOR.mul).vector(VECTOR.add).vector(VECTOR.mul);
  for (const local of [r, u, u2]) writer.release(local);
}

/** Applies a pure operation to the operands on the stack. For `select`, the condition is pushed last. */
export function writeArithmetic(writer: FunctionWriter, operation: PureCode): void {
  const { code } = writer;
  switch (operation) {
    case 'sine':
      sine(writer);
      break;
    case 'float32':
      code.vector(VECTOR.demote).vector(VECTOR.promote);
      break;
    case 'pow2':
      writer.number(INTEGER_BIAS).vector(VECTOR.add);
      writer.number(EXPONENT_BIAS).vector(VECTOR.add).i32(MANTISSA_BITS).vector(VECTOR.i64x2Shl);
      break;
    case 'exponent':
      // Under the exponent of 2^52, a small integer's bits read as 2^52 plus that integer.
      code.vector(VECTOR.abs).i32(MANTISSA_BITS).vector(VECTOR.i64x2ShrU);
      writer.number(TWO_TO_52).vector(VECTOR.or);
      writer.number(TWO_TO_52 + EXPONENT_BIAS).vector(VECTOR.sub);
      break;
    default:
      code.vector(INSTRUCTIONS[operation]);
  }
}
