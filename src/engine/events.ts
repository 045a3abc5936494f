/** Far more than can arrive in a block. */
const CAPACITY = 4096;

/** MIDI messages waiting for their sample, in order. It allocates nothing once it is made. */
export class EventQueue {
  private readonly frames = new Float64Array(CAPACITY);
  private readonly messages = new Int32Array(CAPACITY);
  private first = 0;
  private size = 0;

  /** Events for one frame keep their order. False if the queue is full. */
  push(frame: number, message: number): boolean {
    if (this.size === CAPACITY) return false;
    const { frames, messages } = this;
    let place = this.first + this.size++;
    for (; place > this.first && frames[(place - 1) % CAPACITY] > frame; place--) {
      frames[place % CAPACITY] = frames[(place - 1) % CAPACITY];
      messages[place % CAPACITY] = messages[(place - 1) % CAPACITY];
    }
    frames[place % CAPACITY] = frame;
    messages[place % CAPACITY] = message;
    return true;
  }

  /** Samples from the start of a block to the next event, from 0 to `most`. */
  nextOffset(blockStart: number, most: number): number {
    return this.size === 0 ? most : Math.max(0, Math.min(most, this.frames[this.first] - blockStart)) | 0;
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  take(): number {
    const message = this.messages[this.first];
    this.first = (this.first + 1) % CAPACITY;
    this.size--;
    return message;
  }
}

/** A MIDI message as one number. */
export function packMidi(status: number, first = 0, second = 0): number {
  return (status << 16) | (first << 8) | second;
}
