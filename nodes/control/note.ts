import { defineNode, outlet, pitchToHz } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'note',
  summary: 'The note that a voice is playing',
  description: 'When the patch has more than one voice, all that is downstream of this node runs once per voice.',
  aliases: ['notein', 'midi', 'keyboard'],
  voices: 'source',
  params: {},
  outlets: {
    freq: outlet.signal('The pitch. A4 is 440', { unit: 'Hz' }),
    gate: outlet.signal('1 while the note is held, else 0'),
    velocity: outlet.signal('From 0 to 1'),
  },
  build: (_, node) => ({
    freq: pitchToHz(node.voice('pitch')),
    gate: node.voice('gate'),
    velocity: node.voice('velocity'),
  }),
});
