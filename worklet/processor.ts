import { wasmExecutable, type Program } from '../src/compiler/program.ts';
import { Engine } from '../src/engine/engine.ts';
import { OUTPUT, PROCESSOR_NAME, type FromProcessor, type ToProcessor } from './messages.ts';
import { Telemetry } from './telemetry.ts';

class WindingProcessor extends AudioWorkletProcessor {
  private readonly telemetry = new Telemetry(sampleRate);
  private readonly engine = new Engine(sampleRate, { onFault: (owner) => this.telemetry.noteFault(owner) });
  private readonly serials = new WeakMap<Program, number>();
  private program: Program | undefined;
  private serial = 0;
  private hasFailed = false;

  constructor() {
    super();
    this.port.addEventListener('message', ({ data }: MessageEvent<ToProcessor>) => {
      try {
        this.receive(data);
      } catch (error) {
        this.fail(error);
      }
    });
    this.port.addEventListener('messageerror', () => this.send({ type: 'needs bytes' }));
    this.port.start();
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    if (this.hasFailed) return false;
    try {
      const { engine } = this;
      engine.process(inputs[0]);
      outputs[OUTPUT.sound][0].set(engine.left);
      outputs[OUTPUT.sound][1].set(engine.right);
      if (engine.playing?.program !== this.program) this.noteNewProgram();
      this.telemetry.write(engine, this.serial, outputs[OUTPUT.status][0], outputs[OUTPUT.streams]);
    } catch (error) {
      this.fail(error);
    }
    return true;
  }

  private noteNewProgram(): void {
    this.program = this.engine.playing?.program;
    this.serial = (this.program && this.serials.get(this.program)) ?? 0;
    this.telemetry.forgetFaults();
  }

  private receive(message: ToProcessor): void {
    const { engine } = this;
    switch (message.type) {
      case 'program': {
        const { program, code, fresh, serial } = message;
        this.serials.set(program, serial);
        engine.load(wasmExecutable(program, code instanceof Uint8Array ? new WebAssembly.Module(code) : code), {
          fresh,
        });
        break;
      }
      case 'values':
        for (let n = 0; n < message.pairs.length; n += 2)
          engine.setValue(message.pairs[n], message.pairs[n + 1], message.seconds);
        break;
      case 'midi':
        engine.events.push(engine.frame + message.frame - currentFrame, message.message);
        break;
      case 'open':
        if (engine.protection) engine.protection.isOpen = message.isOpen;
        break;
    }
  }

  /** An exception would silence the node for good with no word of why. The page is told, and builds another. */
  private fail(error: unknown): void {
    this.hasFailed = true;
    this.send({ type: 'failed', reason: String(error) });
  }

  private send(message: FromProcessor): void {
    this.port.postMessage(message);
  }
}

registerProcessor(PROCESSOR_NAME, WindingProcessor);
