import { createStore, promisifyRequest } from 'idb-keyval';

/** One store holds everything. A key is a kind, a slash and a name, as in `patch/ID`. */
export const database = createStore('winding', 'library');

export function keysUnder(prefix: string): IDBKeyRange {
  return IDBKeyRange.bound(prefix, `${prefix}\uffff\uffff`);
}

/** All of `work` is stored, or none of it. It may wait only for requests of this store. */
export function transact<Result>(work: (store: IDBObjectStore) => Result | Promise<Result>): Promise<Result> {
  return database('readwrite', async (store) => {
    const { transaction } = store;
    const stored = new Promise((resolve, reject) => {
      transaction.addEventListener('complete', resolve);
      transaction.addEventListener('abort', () => reject(transaction.error ?? new Error('The write was cancelled.')));
    });
    const attempt = async (): Promise<Result> => {
      try {
        return await work(store);
      } catch (error) {
        if (!transaction.error) transaction.abort();
        throw error;
      }
    };
    return (await Promise.all([attempt(), stored]))[0];
  });
}

/** By the rest of their keys. Each is read on its own, and one that cannot be read is undefined. */
export function readUnder(prefix: string): Promise<[name: string, value: unknown][]> {
  return database('readonly', async (store) => {
    const keys = (await promisifyRequest(store.getAllKeys(keysUnder(prefix)))) as string[];
    const read = (key: string): Promise<[string, unknown]> =>
      new Promise((resolve) => {
        const [name, request] = [key.slice(prefix.length), store.get(key)];
        request.addEventListener('success', () => resolve([name, request.result]));
        request.addEventListener('error', (event) => {
          // Left alone, the error would end the transaction, and with it the other reads.
          event.preventDefault();
          resolve([name, undefined]);
        });
      });
    return Promise.all(keys.map(read));
  });
}

/** Why storage failed, as a sentence. */
export function storageProblem(error: unknown): string {
  const name = error instanceof Error ? error.name : '';
  if (name === 'QuotaExceededError') return "The browser's storage is full.";
  if (name === 'SecurityError' || name === 'InvalidStateError') return "The browser's storage is blocked.";
  return `The browser's storage failed: ${error instanceof Error ? error.message : String(error)}`;
}
