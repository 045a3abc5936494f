import {
  cos,
  defineNode,
  divideOrZero,
  outlet,
  setting,
  signal,
  sin,
  sum,
  type Signal,
} from '../../src/kernel/index.ts';

const series = (count: number, term: (m: number) => number): number[] =>
  Array.from({ length: count }, (_, n) => term(n + 1));

const PAPER_TERMS = series(4, (m) => 1 / (m * m));

export default defineNode({
  type: 'fourier-wave',
  summary: 'A wave from a list of harmonics',
  equation: 'wave = sum of terms[m] * sin(2pi m phase), divided by the sum of |terms[m]|',
  source: 'Essl 2006, equation 10',
  aliases: ['fourier', 'additive', 'harmonics', 'sinesum'],
  params: {
    terms: setting.list('The level of each harmonic, from the first', {
      default: PAPER_TERMS,
      fewest: 1,
      most: 64,
      min: -1,
      max: 1,
    }),
    normalize: setting.flag('Divides by the sum of the levels, so that the wave stays between -1 and 1', {
      default: true,
    }),
  },
  presets: {
    'Essl 2006': { terms: PAPER_TERMS },
    sawtooth: { terms: series(16, (m) => 1 / m) },
    square: { terms: series(15, (m) => (m % 2) / m) },
  },
  outlets: { wave: outlet.wave('The sum of the harmonics') },
  build({ terms, normalize }) {
    const scale = normalize ? divideOrZero(1, sum(terms.map((term) => term.abs()))) : 1;
    return {
      wave(phase: Signal): Signal {
        // Clenshaw's recurrence: one sine and one cosine serve all the harmonics.
        const twiceCosine = cos(phase).mul(2);
        let [last, earlier] = [signal(0), signal(0)];
        for (const term of terms.toReversed()) [last, earlier] = [last.mul(twiceCosine).add(term.sub(earlier)), last];
        return last.mul(sin(phase).mul(scale));
      },
    };
  },
});
