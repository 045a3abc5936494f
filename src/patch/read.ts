import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import type { Patch } from './document.ts';
import { PatchError } from './error.ts';
import { toPatch } from './schema.ts';
import { validatePatch, type ReadOptions } from './validate.ts';

function parseJson(text: string): unknown {
  if (text.trim() === '') throw new PatchError('The file is empty.');
  const errors: ParseError[] = [];
  const data: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return data;
  const lines = text.slice(0, errors[0].offset).split('\n');
  const cause = printParseErrorCode(errors[0].error).replace(/(?<=.)([A-Z])/g, ' $1');
  const column = lines[lines.length - 1].length + 1;
  throw new PatchError(`Not valid JSON at line ${lines.length}, column ${column}: ${cause.toLowerCase()}.`);
}

/** Reads and validates a patch file. Throws a `PatchError` that names the cause. */
export function readPatch(file: string | Uint8Array, options?: ReadOptions): Patch {
  const patch = toPatch(parseJson(typeof file === 'string' ? file : new TextDecoder().decode(file)));
  validatePatch(patch, options);
  return patch;
}
