import { createStore, get, promisifyRequest, set, setMany } from 'idb-keyval';
import { mostWavFrames, wavHeader, wavSamples, type WavFormat } from '../engine/wav.ts';
import { keysUnder } from '../storage/database.ts';

/** What a take may hold in memory once storage has failed. */
const MOST_UNSTORED_BYTES = 256 * 1024 * 1024;

/** A database of their own, so that a long write never holds up the saving of a patch. */
const store = createStore('winding-takes', 'takes');
const takeKey = (id: string): string => `take/${id}`;
const piecesOf = (id: string): string => `piece/${id}/`;
const lockName = (id: string): string => `winding take ${id}`;

export interface Take {
  readonly id: string;
  readonly name: string;
  /** As `Date.now` tells it. */
  readonly began: number;
  readonly format: WavFormat;
  readonly frames: number;
  /** Still being written, or cut short by a crash. */
  readonly isOpen: boolean;
}

export interface TakeFile {
  readonly take: Take;
  /** Its pieces stay on the disk: making it takes no memory. */
  readonly wav: Blob;
}

function allUnder<Value>(prefix: string): Promise<Value[]> {
  return store('readonly', (takes) => promisifyRequest(takes.getAll(keysUnder(prefix)) as IDBRequest<Value[]>));
}

function toFile(take: Take, pieces: readonly Blob[]): TakeFile {
  return { take, wav: new Blob([wavHeader(take.format, take.frames), ...pieces], { type: 'audio/wav' }) };
}

/** The newest first. */
export async function listTakes(): Promise<Take[]> {
  return (await allUnder<Take>(takeKey(''))).sort((a, b) => b.began - a.began);
}

/** A take that was cut short counts as closed from here on. */
export async function readTake(id: string): Promise<TakeFile> {
  const take = await get<Take>(takeKey(id), store);
  if (!take) throw new Error('That recording has been deleted.');
  const pieces = await allUnder<Blob>(piecesOf(id));
  if (take.isOpen) await set(takeKey(id), { ...take, isOpen: false }, store).catch(() => undefined);
  return toFile(take, pieces);
}

export function deleteTake(id: string): Promise<void> {
  return store('readwrite', (takes) => {
    takes.delete(takeKey(id));
    takes.delete(keysUnder(piecesOf(id)));
    return promisifyRequest(takes.transaction);
  });
}

/** Whether a tab is writing it now. */
export async function isBeingWritten({ id, isOpen }: Take): Promise<boolean> {
  return isOpen && ((await navigator.locks.query()).held ?? []).some(({ name }) => name === lockName(id));
}

/** Calls back for each open take once no tab is writing it, which after a crash is at once. */
export async function findCutShort(onFound: (take: Take) => void): Promise<void> {
  for (const { id } of (await listTakes()).filter(({ isOpen }) => isOpen)) {
    void navigator.locks.request(lockName(id), async () => {
      const take = await get<Take>(takeKey(id), store);
      if (take?.isOpen) onFound(take);
    });
  }
}

/** Writes a take piece by piece. Each piece is stored together with the new length, so a crash leaves it whole. */
export class TakeWriter {
  take: Take;
  private pieces = 0;
  private readonly unstored: Blob[] = [];
  private unstoredBytes = 0;
  private unlock: (() => void) | undefined;

  /** After `onStorageFailure`, the rest of the take is kept in memory. */
  constructor(
    name: string,
    format: WavFormat,
    private readonly onStorageFailure: (error: unknown) => void,
  ) {
    this.take = { id: crypto.randomUUID(), name, began: Date.now(), format, frames: 0, isOpen: true };
    const finished = new Promise<void>((resolve) => (this.unlock = resolve));
    navigator.locks.request(lockName(this.take.id), () => finished).catch(() => undefined);
  }

  /** The frames that the file can still take. */
  get room(): number {
    return this.unstoredBytes >= MOST_UNSTORED_BYTES ? 0 : mostWavFrames(this.take.format) - this.take.frames;
  }

  /** The channels are copied before this returns. Wait for it before the next call. */
  async append(channels: readonly Float32Array[]): Promise<void> {
    if (channels[0].length === 0) return;
    const piece = new Blob([wavSamples(channels, this.take.format.sample)]);
    const take = (this.take = { ...this.take, frames: this.take.frames + channels[0].length });
    if (this.unstored.length === 0) {
      const key = piecesOf(take.id) + String(this.pieces).padStart(8, '0');
      try {
        await setMany(
          [
            [key, piece],
            [takeKey(take.id), take],
          ],
          store,
        );
        this.pieces++;
        return;
      } catch (error) {
        this.onStorageFailure(error);
      }
    }
    this.unstored.push(piece);
    this.unstoredBytes += piece.size;
  }

  async finish(): Promise<TakeFile> {
    try {
      const stored = this.pieces > 0 ? [(await readTake(this.take.id)).wav] : [];
      const headerBytes = wavHeader(this.take.format, 0).length;
      return toFile({ ...this.take, isOpen: false }, [
        ...stored.map((wav) => wav.slice(headerBytes)),
        ...this.unstored,
      ]);
    } finally {
      this.unlock?.();
    }
  }
}
