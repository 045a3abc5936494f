import { ticksOf, type Axis, type Tick } from './axis.ts';
import { SHADES, SILENT, type Scale } from './colours.ts';
import { MEASURES, type Measure } from './measures.ts';

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** What a chart is drawn on: the page's canvas, or the pixels of a file. Text is about 11 pixels high. */
export interface Surface {
  /** With an entry of the measure's palette, or with the colour of the text. */
  fill(box: Box, shade: number | 'ink'): void;
  /** Begins at x, and is centred on y. `upward` text begins at y, and is centred on x. */
  write(text: string, x: number, y: number, upward?: boolean): void;
  widthOf(text: string): number;
}

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly measure: Measure;
  readonly scale: Scale;
}

/** Round the plane, in pixels. The legend is below it. */
export const MARGINS = { left: 50, right: 10, top: 8, bottom: 90 } as const;

const TICK = 4;
const SWATCH = 10;
const GAP = 8;

function caption({ title, unit }: Pick<Axis, 'title' | 'unit'>, surface: Surface, room: number): string {
  const suffix = unit ? ` (${unit})` : '';
  let text = title + suffix;
  // The end of a title names the parameter, so it is the start that gives way.
  for (let kept = Math.min(title.length, 200); kept > 1 && surface.widthOf(text) > room; kept--)
    text = `...${title.slice(1 - kept)}${suffix}`;
  return text;
}

/** Marks and numbers under a box. A number that would touch the one before it is left out. */
function drawTicksBelow(surface: Surface, box: Box, ticks: readonly Tick[]): void {
  let free = 0;
  for (const { place, text } of ticks.toSorted((a, b) => a.place - b.place)) {
    const [x, width] = [box.x + Math.round(place * (box.width - 1)), surface.widthOf(text)];
    surface.fill({ x, y: box.y + box.height, width: 1, height: TICK }, 'ink');
    const start = Math.min(x - width / 2, box.x + box.width + MARGINS.right - width - 1);
    if (start < free) continue;
    surface.write(text, start, box.y + box.height + TICK + GAP);
    free = start + width + GAP;
  }
}

function drawAxes(surface: Surface, plane: Box, { x, y }: Chart): void {
  const [most, bottom] = [Math.max(4, Math.floor(plane.width / 60)), plane.y + plane.height];
  drawTicksBelow(surface, plane, ticksOf(x, most));
  const across = caption(x, surface, plane.width);
  surface.write(across, plane.x + (plane.width - surface.widthOf(across)) / 2, bottom + 27);

  const ticks = ticksOf(y, most);
  // Long numbers, as deep in a zoom, run along the axis.
  const isUpward = ticks.some(({ text }) => surface.widthOf(text) > MARGINS.left - 20);
  let free = Infinity;
  for (const { place, text } of ticks.toSorted((a, b) => a.place - b.place)) {
    const [level, width] = [bottom - 1 - Math.round(place * (plane.height - 1)), surface.widthOf(text)];
    surface.fill({ x: plane.x - TICK, y: level, width: TICK, height: 1 }, 'ink');
    const start = Math.max(level + width / 2, width + 1);
    if (!isUpward) surface.write(text, plane.x - TICK - 2 - width, level);
    else if (start < free) {
      surface.write(text, plane.x - TICK - GAP, start, true);
      free = start - width - GAP;
    }
  }
  const up = caption(y, surface, plane.height);
  surface.write(up, plane.x - MARGINS.left + 7, plane.y + (plane.height + surface.widthOf(up)) / 2, true);
}

function drawLegend(surface: Surface, plane: Box, { measure, scale }: Chart): void {
  const top = plane.y + plane.height + 47;
  const [left, right] = [plane.x - MARGINS.left + 2, plane.x + plane.width];
  const { title, unit } = MEASURES[measure];
  const heading = `${title} (${unit})`;
  const key = measure === 'winding' ? 'dim: not locked' : '';
  const fitsOverBar = plane.x + surface.widthOf(`${heading}  ${key}`) < right;
  surface.write(heading, fitsOverBar ? plane.x : left, top);
  surface.write(key, right - surface.widthOf(key), top);

  const bar = { x: plane.x, y: top + 10, width: plane.width, height: SWATCH };
  for (let shade = 0; shade < SHADES; shade++) {
    const [start, end] = [shade, shade + 1].map((edge) => Math.round((edge * bar.width) / SHADES));
    surface.fill({ ...bar, x: bar.x + start, width: end - start }, shade);
  }
  drawTicksBelow(surface, bar, scale.ticks);
  const width = Math.round(surface.widthOf('silent'));
  surface.fill({ ...bar, x: left, width }, SILENT);
  surface.write('silent', left, bar.y + SWATCH + TICK + GAP);
}

/** Draws all that lies in the margins round the plane: the axes with their units, and the legend. */
export function drawMargins(surface: Surface, plane: Box, chart: Chart): void {
  drawAxes(surface, plane, chart);
  drawLegend(surface, plane, chart);
}
