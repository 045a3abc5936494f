import { defineNode, inlet, outlet, tanh } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'tanh',
  summary: 'Soft saturation, which also keeps a feedback path between -1 and 1',
  equation: 'out = tanh(in * drive)',
  aliases: ['tanh~', 'overdrive~', 'saturate', 'soft clip', 'distortion'],
  params: {
    in: inlet.audio('The signal'),
    drive: inlet.knob('Gain before the curve', { default: 1, min: 0.1, max: 30, scale: 'log' }),
  },
  outlets: { out: outlet.signal('The saturated signal') },
  build: ({ in: input, drive }) => ({ out: tanh(input.mul(drive)) }),
});
