import { defineNode, isFirstStep, outlet, select } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'impulse',
  summary: 'One sample of 1, to strike a filter',
  equation: 'out = 1 on the first sample, then 0',
  aliases: ['click~', 'dirac~', 'loadbang'],
  params: {},
  outlets: { out: outlet.signal('The impulse') },
  build: (_, node) => ({ out: select(isFirstStep(node, 'fired'), 1, 0) }),
});
