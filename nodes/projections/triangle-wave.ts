import { centred, clamp, defineNode, inlet, outlet, select, signal, type Signal } from '../../src/kernel/index.ts';

/** Keeps the steep side of a sawtooth finite. */
const NARROWEST = 1e-6;

export default defineNode({
  type: 'triangle-wave',
  summary: 'A triangle as a wave, which can lean into a sawtooth',
  description: 'It rises through zero at phase 0, as the sine does. It is not band-limited.',
  equation: 'wave = 4 * phase up to 1/4, down to -1 at 3/4, and up to 0 at 1',
  source: 'Essl 2006, equation 8',
  aliases: ['triangle', 'tri~', 'triangle~', 'sawtooth'],
  params: { rise: inlet.knob('The share of the lap spent rising', { default: 0.5, min: 0, max: 1 }) },
  outlets: { wave: outlet.wave('The triangle') },
  build({ rise }) {
    const peak = clamp(rise, NARROWEST, 1 - NARROWEST).mul(0.5);
    const [up, down] = [signal(1).div(peak), signal(1).div(signal(0.5).sub(peak))];
    return {
      wave(phase: Signal): Signal {
        const at = centred(phase);
        return select(at.abs().le(peak), at.mul(up), select(at.gt(0), 0.5, -0.5).sub(at).mul(down));
      },
    };
  },
});
