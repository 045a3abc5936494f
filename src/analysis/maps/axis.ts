/** Zooming stops where neighbouring cells would differ in little more than their rounding. */
const NARROWEST = 1e-8;

/** A logarithmic span has both ends above 0. `from` may be the larger. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly isLog?: boolean;
}

export interface Axis extends Span {
  readonly title: string;
  readonly unit?: string;
}

/** The value `part` of `whole` along. Cell c of N is at `valueAt(span, c, N)`. */
export function valueAt({ from, to, isLog }: Span, part: number, whole = 1): number {
  return isLog ? from * (to / from) ** (part / whole) : from + ((to - from) * part) / whole;
}

/** 0 at `from` and 1 at `to`. */
export function placeOf({ from, to, isLog }: Span, value: number): number {
  if (from === to) return 0;
  return isLog
    ? Math.log(Math.max(value, Number.MIN_VALUE) / from) / Math.log(to / from)
    : (value - from) / (to - from);
}

export function clampPlace(place: number): number {
  return Math.max(0, Math.min(1, place));
}

/** The value at a place, with no more digits than a hand can set. Zooming in gives more. */
export function tidyValueAt(span: Span, place: number): number {
  const value = valueAt(span, place);
  const grain = Math.abs(valueAt(span, place + 1e-4) - value);
  return Number(value.toFixed(Math.max(0, Math.min(20, Math.ceil(-Math.log10(grain))))));
}

/** The part of a span between two places, slid and shrunk as need be to stay within `limits`. */
export function cropped(span: Span, start: number, end: number, limits: Span): Span {
  const [least, most] = [placeOf(span, limits.from), placeOf(span, limits.to)].sort((a, b) => a - b);
  const [low, high] = [Math.min(0, least), Math.max(1, most)];
  const width = Math.min(end - start, high - low);
  const first = Math.max(low, Math.min(start, high - width));
  const exact = { ...span, from: valueAt(span, first), to: valueAt(span, first + width) };
  const size = Math.max(Math.abs(exact.from), Math.abs(exact.to), NARROWEST);
  if (!(Math.abs(exact.to - exact.from) > NARROWEST * size)) return span;
  return { ...exact, from: tidyValueAt(exact, 0), to: tidyValueAt(exact, 1) };
}

export function sameSpan(a: Span, b: Span): boolean {
  return a.from === b.from && a.to === b.to && a.isLog === b.isLog;
}

export interface Tick {
  readonly place: number;
  readonly text: string;
}

/** The least of 1, 2, 2.5 and 5 times a power of ten that is not under `least`. */
export function roundStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 2.5, 5].find((factor) => decade * factor >= least * (1 - 1e-9)) ?? 10);
}

function tickValues({ from, to, isLog }: Span, most: number): number[] {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  if (isLog && high > 10 * low) {
    const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
    const decades = Array.from({ length: last - first + 1 }, (_, n) => 10 ** (first + n));
    const within = (factors: number[]): number[] =>
      decades.flatMap((decade) => factors.map((factor) => factor * decade)).filter((x) => x >= low && x <= high);
    const fitting = [within([1, 2, 5]), within([1, 3])].find(({ length }) => length <= most + 1);
    return fitting ?? within([1]).filter((_, n, { length }) => n % Math.ceil(length / (most + 1)) === 0);
  }
  const step = roundStep((high - low) / most);
  const first = Math.ceil(low / step - 1e-6);
  const count = Math.floor(high / step + 1e-6) - first + 1;
  return count > 0 && count <= most + 1 ? Array.from({ length: count }, (_, n) => (first + n) * step) : [low];
}

function tickText(value: number): string {
  const size = Math.abs(value);
  const isThousands = size >= 1000 && size < 1e6 && Math.abs(value / 100 - Math.round(value / 100)) < 1e-9;
  return isThousands ? `${Math.round(value / 100) / 10}k` : String(Number(value.toPrecision(13)));
}

/** Round values within the span, with at most `most` gaps between them. */
export function ticksOf(span: Span, most: number): Tick[] {
  return tickValues(span, most).map((value) => ({ place: placeOf(span, value), text: tickText(value) }));
}
