import { defineNode, inlet, outlet } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'voice-mix',
  summary: 'Sums the voices, so that what comes after it runs once',
  description: 'Put it before a delay or any other effect that all voices share. Tails then outlast their notes.',
  aliases: ['poly~', 'sum', 'mixdown', 'voices'],
  voices: 'mix',
  params: {
    left: inlet.audio('The left channel of a voice'),
    right: inlet.audio('The right channel. Unwired, it copies the left'),
    level: inlet.knob('Gain', { default: 1, min: 0, max: 1 }),
  },
  outlets: { left: outlet.signal('The left of all voices'), right: outlet.signal('The right of all voices') },
  build: ({ left, right, level }, node) => ({
    left: left.mul(level),
    right: (node.isWired('right') ? right : left).mul(level),
  }),
});
