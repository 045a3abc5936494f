import { BINS } from './measures.ts';

const [first, second] = [new Float64Array(BINS), new Float64Array(BINS)];

/**
 * The least number of the largest bins that together reach half the sum of all, and 1 for an empty spectrum. The bins
 * are every other word from `start`.
 *
 * There is no sort. The bins are split at their mean, and only the side that holds the halfway point is split again.
 * The loops count by arithmetic, since on a noisy spectrum a branch would be mispredicted half the time.
 */
export function peakSparsity(words: Float64Array, start: number): number {
  let total = 0;
  for (let bin = 0; bin < BINS; bin++) total += words[start + 2 * bin];

  // The bins under this cannot add up to half. In a tonal spectrum that is nearly all of them.
  const floor = total / (2 * BINS);
  let [open, spare] = [first, second];
  let count = 0;
  for (let bin = 0; bin < BINS; bin++) {
    const magnitude = words[start + 2 * bin];
    open[count] = magnitude;
    count += Number(magnitude > floor);
  }

  let [taken, missing, sum] = [0, total / 2, sumOf(open, count)];
  while (count > 1) {
    const mean = sum / count;
    let above = 0;
    for (let n = 0; n < count; n++) {
      const magnitude = open[n];
      spare[above] = open[n - above] = magnitude;
      above += Number(magnitude > mean);
    }
    if (above === 0 || above === count) return taken + Math.min(count, Math.ceil(missing / mean));
    const sumAbove = sumOf(spare, above);
    if (sumAbove >= missing) [open, spare, count, sum] = [spare, open, above, sumAbove];
    else [taken, missing, count, sum] = [taken + above, missing - sumAbove, count - above, sum - sumAbove];
  }
  return taken + 1;
}

function sumOf(values: Float64Array, count: number): number {
  let sum = 0;
  for (let n = 0; n < count; n++) sum += values[n];
  return sum;
}

/** The mean of the bins' numbers, weighted by magnitude, and 0 for an empty spectrum. */
export function centroidBin(words: Float64Array, start: number): number {
  let [total, moment] = [0, 0];
  for (let bin = 0; bin < BINS; bin++) {
    total += words[start + 2 * bin];
    moment += bin * words[start + 2 * bin];
  }
  return total > 0 ? moment / total : 0;
}
