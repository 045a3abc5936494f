import { effect, signal, untracked } from '@preact/signals-core';
import { OUTPUT } from '../../worklet/messages.ts';
import { FADE_SECONDS } from '../engine/protection.ts';
import { messageOf } from '../patch/error.ts';
import { Follower } from './follower.ts';
import { Monitor } from './monitor.ts';
import { ProcessorNode } from './processor-node.ts';

export type AudioState = 'off' | 'starting' | 'running' | 'suspended' | 'interrupted';

/** Time for the fade at stop to pass through the device's buffers. */
const DRAIN_SECONDS = 0.15;

/** The AudioContext's life. It runs at the patch's rate, whatever the device's is. */
export class Player {
  readonly follower = new Follower();
  readonly monitor = new Monitor(this.follower);
  readonly state = signal<AudioState>('off');
  readonly processor = signal<ProcessorNode | undefined>(undefined);
  private context: AudioContext | undefined;

  constructor(private readonly report: (problem: string) => void) {
    effect(() => {
      const rate = this.follower.release.value?.compiled.program.rate;
      if (this.context && rate !== this.context.sampleRate) untracked(() => void this.start());
    });
  }

  /** The first call must come from a user's gesture. */
  async start(): Promise<void> {
    this.stop();
    const rate = this.follower.release.peek()?.compiled.program.rate;
    let context: AudioContext | undefined;
    try {
      context = this.context = new AudioContext({ sampleRate: rate, latencyHint: 'interactive' });
      this.state.value = 'starting';
      const processor = await ProcessorNode.create(context, (reason) => {
        this.report(`The audio stopped: ${reason}.`);
        this.stop();
      });
      if (context === this.context) this.connect(context, processor);
    } catch (error) {
      if (context !== this.context) return;
      this.report(`The audio could not start: ${messageOf(error)}`);
      this.stop();
    }
  }

  stop(): void {
    const { context } = this;
    this.processor.peek()?.send({ type: 'open', isOpen: false });
    this.context = undefined;
    this.processor.value = undefined;
    this.follower.attach(undefined);
    this.monitor.attach(undefined);
    this.state.value = 'off';
    if (context) setTimeout(() => void context.close(), 1000 * (FADE_SECONDS + DRAIN_SECONDS));
  }

  private connect(context: AudioContext, processor: ProcessorNode): void {
    const showState = (): void => {
      if (context === this.context) this.state.value = context.state === 'closed' ? 'off' : context.state;
    };
    context.addEventListener('statechange', showState);
    processor.node.connect(context.destination, OUTPUT.sound);
    this.monitor.attach(processor.node);
    this.follower.attach(processor);
    this.processor.value = processor;
    if (context.state === 'running') showState();
    else void context.resume();
  }
}
