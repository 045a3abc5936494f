import { parseArgs } from 'node:util';
import { compile, toWasm } from '../compiler/compile.ts';
import { renderBlocks, type Stereo } from '../engine/render.ts';
import { mostWavFrames, wavHeader, wavSamples, type WavFormat } from '../engine/wav.ts';
import { numberOption, type Command } from './command.ts';
import { about, readPatchFile, writeWhole } from './files.ts';

const DEFAULT_SECONDS = '5';

function* wavChunks(format: WavFormat, frames: number, blocks: Iterable<Stereo>): Generator<Uint8Array> {
  yield wavHeader(format, frames);
  for (const { left, right } of blocks) yield wavSamples([left, right], format.sample);
}

export const render: Command = {
  usage: 'render PATCH -o OUT.wav [--seconds S] [--raw]',
  summary: "Write stereo 32-bit float at the patch's rate. --raw leaves out the DC blocker, the limiter and the fades.",
  run(args: string[]): void {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: { output: { type: 'string', short: 'o' }, seconds: { type: 'string' }, raw: { type: 'boolean' } },
    });
    if (positionals.length !== 1 || !values.output)
      throw new Error(`Name one patch and an output: winding ${this.usage}`);
    const [path] = positionals;
    const patch = readPatchFile(path);
    const format: WavFormat = { rate: patch.rate, channels: 2, sample: 'float32' };
    const longest = Math.floor(mostWavFrames(format) / patch.rate);
    const seconds = numberOption('--seconds', values.seconds ?? DEFAULT_SECONDS, { min: 0, max: longest });
    const frames = Math.round(seconds * patch.rate);

    const compiled = about(path, () => compile(patch));
    const faulty = new Set<string>();
    const onFault = (owner: number): void => void faulty.add(compiled.schedule.owners[owner]);
    writeWhole(
      values.output,
      wavChunks(
        format,
        frames,
        renderBlocks(toWasm(compiled), frames, { raw: values.raw, tempo: patch.tempo, onFault }),
      ),
    );
    for (const node of faulty) console.error(`${path}: warning: Node "${node}" ran away and was reset.`);
  },
};
