import { defineNode, inlet, setting } from '../../src/kernel/index.ts';
import { normalized, product, QUATERNION_OUTLETS } from '../../src/kernel/quaternion.ts';

const PART = { min: -1, max: 1 };

export default defineNode({
  type: 'quaternion-multiply',
  summary: 'Turns a quaternion by another, from the left or the right: phase modulation in four dimensions',
  description:
    'Wire all four outlets of a second oscillator into the factor, or leave byRe at 1 and swing one other part. ' +
    'The order matters: for both sides, use two of these in a row.',
  equation: 'left: out = by * q; right: out = q * by',
  source: 'Puckette 2022, section 5',
  aliases: ['hamilton product'],
  params: {
    re: inlet.audio('The real part of q'),
    i: inlet.audio('The i part of q'),
    j: inlet.audio('The j part of q'),
    k: inlet.audio('The k part of q'),
    byRe: inlet.knob('The real part of the factor', { default: 1, ...PART }),
    byI: inlet.knob('The i part of the factor', { default: 0, ...PART }),
    byJ: inlet.knob('The j part of the factor', { default: 0, ...PART }),
    byK: inlet.knob('The k part of the factor', { default: 0, ...PART }),
    side: setting.choice('Where the factor stands', ['left', 'right']),
    normalize: setting.flag('Scales the factor to length 1, so that it turns q and keeps its level', { default: true }),
  },
  outlets: QUATERNION_OUTLETS,
  build({ byRe, byI, byJ, byK, side, normalize, ...q }) {
    const given = { re: byRe, i: byI, j: byJ, k: byK };
    const by = normalize ? normalized(given) : given;
    return side === 'left' ? product(by, q) : product(q, by);
  },
});
