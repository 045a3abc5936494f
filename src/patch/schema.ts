import * as v from 'valibot';
import { DEFAULT_RATE, FORMAT_VERSION, type Patch } from './document.ts';
import { PatchError } from './error.ts';
import { LIMITS } from './limits.ts';

const number = v.pipe(v.number('must be a number'), v.finite('must be a finite number'));
const text = v.string('must be text');

function wholeNumber(least: number, most: number): v.GenericSchema<number> {
  const message = `must be a whole number from ${least} to ${most}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}

const parameterValue = v.union(
  [number, text, v.boolean(), v.array(number), v.array(v.array(number))],
  'must be a number, text, true, false or a list of numbers or points',
);

const node = v.object(
  {
    type: text,
    subpatch: v.optional(text),
    label: v.optional(text),
    at: v.optional(v.tuple([number, number], 'must be [x, y]')),
    bypass: v.optional(v.boolean('must be true or false')),
    params: v.optional(v.record(text, parameterValue, 'must be an object')),
  },
  'must be an object with a "type"',
);

const wire = v.union(
  [v.strictTuple([text, text]), v.strictTuple([text, text, v.literal('last')])],
  'must be a pair such as ["osc.out", "out.left"]',
);

const graph = {
  nodes: v.record(text, node, 'must be an object of nodes by id'),
  wires: v.array(wire, 'must be a list of wires'),
};

const mapAxis = v.object({ target: text, from: number, to: number }, 'must have a target, a from and a to');

const map = v.object(
  {
    x: mapAxis,
    y: mapAxis,
    measure: v.optional(text, 'sparsity'),
    pinned: v.optional(v.boolean('must be true or false')),
  },
  'must have an x and a y',
);

const patch = v.object(
  {
    winding: v.literal(FORMAT_VERSION, `must be ${FORMAT_VERSION}, the format version`),
    name: v.optional(text, 'Untitled'),
    rate: v.optional(wholeNumber(LIMITS.lowestRate, LIMITS.highestRate), DEFAULT_RATE),
    voices: v.optional(wholeNumber(1, LIMITS.voices), 1),
    ...graph,
    subpatches: v.optional(v.record(text, v.object(graph, 'must have nodes and wires'), 'must be an object')),
    map: v.optional(map),
  },
  'must be an object',
);

/** Checks the form of parsed JSON and fills in the defaults. Node types are left to `validatePatch`. */
export function toPatch(data: unknown): Patch {
  const result = v.safeParse(patch, data, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const place = v.getDotPath(issue);
  if (place === null) throw new PatchError('This is not a Winding patch: it must be a JSON object.');
  throw new PatchError(`"${place}" ${issue.input === undefined ? 'is missing' : issue.message}.`);
}
