import { defineNode, inlet, isFirstStep, outlet, rises, select } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'impulse',
  summary: 'One sample of 1, to strike a filter',
  equation: 'out = 1 on the first sample, then 0',
  aliases: ['click~', 'dirac~', 'loadbang'],
  params: { trigger: inlet.audio('When wired, the impulse comes each time this goes above 0, and not at the start') },
  outlets: { out: outlet.signal('The impulse') },
  build: ({ trigger }, node) => ({
    out: select(node.isWired('trigger') ? rises(node, 'trigger', trigger) : isFirstStep(node, 'fired'), 1, 0),
  }),
});
