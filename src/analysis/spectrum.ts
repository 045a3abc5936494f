import FFT from 'fft.js';

/** Magnitude spectra of one size, through a Blackman window. A full-scale sine reads about 1. */
export class Spectrum {
  /** Bins 0 to size / 2 - 1 of the last `analyse`. */
  readonly magnitudes: Float64Array;
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly windowed: Float64Array;
  private readonly bins: Float64Array;

  constructor(readonly size: number) {
    this.fft = new FFT(size);
    this.window = Float64Array.from({ length: size }, (_, n) => {
      const angle = (2 * Math.PI * n) / (size - 1);
      return (0.42 - 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle)) / (0.21 * size);
    });
    this.windowed = new Float64Array(size);
    this.bins = new Float64Array(2 * size);
    this.magnitudes = new Float64Array(size / 2);
  }

  analyse(samples: ArrayLike<number>): Float64Array {
    const { windowed, bins, magnitudes } = this;
    for (let n = 0; n < this.size; n++) windowed[n] = samples[n] * this.window[n];
    this.fft.realTransform(bins, windowed);
    for (let n = 0; n < magnitudes.length; n++) magnitudes[n] = Math.sqrt(bins[2 * n] ** 2 + bins[2 * n + 1] ** 2);
    return magnitudes;
  }
}
