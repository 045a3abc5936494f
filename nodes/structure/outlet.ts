import { defineNode, inlet, setting } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'outlet',
  summary: "One of a subpatch's outlets",
  description: "The node's id is the outlet's name.",
  aliases: ['outlet~'],
  role: 'outlet',
  params: {
    kind: setting.choice('The kind of wire', ['signal', 'loop', 'wave']),
    in: inlet.audio('What goes out'),
  },
  outlets: {},
  build: () => ({}),
});
