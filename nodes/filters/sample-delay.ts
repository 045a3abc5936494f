import { defineNode, inlet, outlet, previous } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'sample-delay',
  summary: 'Delays a signal by one sample',
  description: 'A cycle of wires has one sample of delay by itself. Inside a cycle, this adds a second.',
  equation: 'out[n] = in[n - 1]',
  aliases: ['history', 'z~', 'z-1', 'unit delay', 'one-sample delay'],
  params: { in: inlet.audio('The signal') },
  outlets: { out: outlet.signal('The sample before') },
  build: ({ in: input }, node) => ({ out: previous(node, 'last', input) }),
});
