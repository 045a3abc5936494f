import { effect, signal } from '@preact/signals-core';
import { createStore, get, set } from 'idb-keyval';
import type { Patch } from '../patch/document.ts';
import { readPatch } from '../patch/read.ts';
import type { PatchStore } from '../patch/store.ts';
import { writePatch } from '../patch/write.ts';

const KEY = 'open patch';
const SAVE_DELAY_MILLISECONDS = 250;

export type SaveState = 'saved' | 'saving' | 'failed';

/** Keeps the open patch in IndexedDB, as the text of its file. */
export class Autosave {
  readonly state = signal<SaveState>('saved');
  private readonly database = createStore('winding', 'library');

  async restore(): Promise<Patch | undefined> {
    const text = await get<string>(KEY, this.database);
    return text === undefined ? undefined : readPatch(text);
  }

  follow(store: PatchStore, onFailure: (error: unknown) => void): void {
    let saved = store.patch.peek();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const save = async (): Promise<void> => {
      timer = undefined;
      saved = store.patch.peek();
      try {
        await set(KEY, writePatch(saved), this.database);
        if (timer === undefined) this.state.value = 'saved';
      } catch (error) {
        this.state.value = 'failed';
        onFailure(error);
      }
    };
    effect(() => {
      if (store.patch.value === saved) return;
      this.state.value = 'saving';
      timer ??= setTimeout(() => void save(), SAVE_DELAY_MILLISECONDS);
    });
  }
}
