/** A map's cell the plain way, with Math.sin, fft.js and a full sort. It shares no code with the product. */
import FFT from 'fft.js';

const fft = new FFT(4096);
const blackman = Float64Array.from({ length: 4096 }, (_, n) => {
  const angle = (2 * Math.PI * n) / 4095;
  return 0.42 - 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
});
const [orbit, windowed, bins, magnitudes] = [4096, 4096, 8192, 2048].map((length) => new Float64Array(length));

/** The result is valid until the next call, as is that of `plainSpectrum`. */
export function plainCircleMap(omega, k) {
  const strength = k / (2 * Math.PI);
  let [x, sine] = [0, 0];
  for (let n = -1000; n < 4096; n++) {
    x += omega + strength * sine;
    x -= Math.floor(x);
    sine = Math.sin(2 * Math.PI * x);
    if (n >= 0) orbit[n] = sine;
  }
  return orbit;
}

export function plainSpectrum(samples) {
  for (let n = 0; n < 4096; n++) windowed[n] = samples[n] * blackman[n];
  fft.realTransform(bins, windowed);
  for (let n = 0; n < 2048; n++) magnitudes[n] = Math.sqrt(bins[2 * n] ** 2 + bins[2 * n + 1] ** 2);
  return magnitudes;
}

/** Sorts the spectrum in place. */
export function plainSparsity(spectrum) {
  let total = 0;
  for (let n = 0; n < spectrum.length; n++) total += spectrum[n];
  spectrum.sort();
  let [count, sum] = [0, 0];
  do sum += spectrum[spectrum.length - ++count];
  while (sum < total / 2);
  return count;
}
