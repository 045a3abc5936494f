import { defineNode } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'subpatch',
  summary: 'A patch inside a node',
  aliases: ['pd', 'p', 'patcher', 'gen~'],
  role: 'subpatch',
  params: {},
  outlets: {},
  build: () => ({}),
});
