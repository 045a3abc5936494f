import { applyPatches, enablePatches, produceWithPatches, type Patch as Change } from 'immer';
import type { Patch } from './document.ts';
import type { Edit } from './edits.ts';

enablePatches();

const MOST_STEPS = 1000;

interface Step {
  readonly name: string;
  readonly gesture: object | undefined;
  readonly forward: readonly Change[];
  readonly backward: readonly Change[];
}

/** A patch with its past and its undone future. Immutable. */
export interface History {
  readonly patch: Patch;
  readonly done: readonly Step[];
  readonly undone: readonly Step[];
}

export function startHistory(patch: Patch): History {
  return { patch, done: [], undone: [] };
}

/** Edits in a row with the same `gesture` object, such as those of one drag, are one step of undo. */
export function applyEdit(history: History, edit: Edit, gesture?: object): History {
  const [patch, forward, backward] = produceWithPatches(history.patch, (draft) => {
    edit.apply(draft);
  });
  if (forward.length === 0) return history;
  const last = history.done.at(-1);
  if (gesture && last?.gesture === gesture) {
    const merged = { ...last, forward: [...last.forward, ...forward], backward: [...backward, ...last.backward] };
    return { patch, done: [...history.done.slice(0, -1), merged], undone: [] };
  }
  const step = { name: edit.name, gesture, forward, backward };
  return { patch, done: [...history.done.slice(1 - MOST_STEPS), step], undone: [] };
}

export function undo(history: History): History {
  const step = history.done.at(-1);
  if (!step) return history;
  return {
    patch: applyPatches(history.patch, step.backward),
    done: history.done.slice(0, -1),
    undone: [...history.undone, step],
  };
}

export function redo(history: History): History {
  const step = history.undone.at(-1);
  if (!step) return history;
  return {
    patch: applyPatches(history.patch, step.forward),
    done: [...history.done, step],
    undone: history.undone.slice(0, -1),
  };
}
