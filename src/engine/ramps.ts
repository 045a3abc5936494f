/** A set of small whole numbers that allocates nothing once it is made. */
class IndexSet {
  readonly members: Int32Array;
  size = 0;
  private readonly isMember: Uint8Array;

  constructor(capacity: number) {
    this.members = new Int32Array(capacity);
    this.isMember = new Uint8Array(capacity);
  }

  add(index: number): void {
    if (this.isMember[index]) return;
    this.isMember[index] = 1;
    this.members[this.size++] = index;
  }

  /** The last member takes the place. */
  removeAt(position: number): void {
    this.isMember[this.members[position]] = 0;
    this.members[position] = this.members[--this.size];
  }

  clear(): void {
    while (this.size > 0) this.removeAt(this.size - 1);
  }
}

/** Numbers that move in straight lines to their targets. Those at rest cost nothing. */
export class Ramps {
  readonly values: Float64Array;
  readonly targets: Float64Array;
  /** The values that have changed since the owner last cleared this. */
  readonly changed: IndexSet;
  private readonly moving: IndexSet;
  private readonly samplesLeft: Int32Array;

  constructor(initial: Float64Array) {
    this.values = initial.slice();
    this.targets = initial.slice();
    this.samplesLeft = new Int32Array(initial.length);
    this.changed = new IndexSet(initial.length);
    this.moving = new IndexSet(initial.length);
  }

  get isMoving(): boolean {
    return this.moving.size > 0;
  }

  /** With 0 samples it jumps. */
  set(index: number, target: number, samples: number): void {
    this.targets[index] = target;
    if (samples > 0 && this.values[index] !== target) {
      this.samplesLeft[index] = samples;
      this.moving.add(index);
      return;
    }
    this.values[index] = target;
    this.samplesLeft[index] = 0;
    this.changed.add(index);
  }

  /** Starts from where another's value stands. If both have one target, its ramp goes on unchanged. */
  continueFrom(index: number, other: Ramps, otherIndex: number, samples: number): void {
    const target = this.targets[index];
    this.set(index, other.values[otherIndex], 0);
    this.set(index, target, target === other.targets[otherIndex] ? other.samplesLeft[otherIndex] : samples);
  }

  /** Moves on by one sample. */
  advance(): void {
    const { values, targets, samplesLeft, moving } = this;
    for (let position = moving.size - 1; position >= 0; position--) {
      const index = moving.members[position];
      if (samplesLeft[index] > 1) values[index] += (targets[index] - values[index]) / samplesLeft[index]--;
      else {
        values[index] = targets[index];
        samplesLeft[index] = 0;
        moving.removeAt(position);
      }
      this.changed.add(index);
    }
  }
}
