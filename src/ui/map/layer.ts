import { placeOf } from '../../analysis/maps/axis.ts';
import type { Box } from '../../analysis/maps/chart.ts';
import { paletteOf } from '../../analysis/maps/colours.ts';
import type { Grid } from '../../analysis/maps/grid.ts';
import { Picture } from '../../analysis/maps/picture.ts';
import type { Experiment, Question } from '../../analysis/maps/plan.ts';
import type { Plane } from './controller.ts';

/** One computed picture, which can be drawn into any view of the same two knobs. */
export class Layer {
  readonly picture: Picture;
  private readonly canvas = document.createElement('canvas');
  /** By palette entry: the four bytes of a pixel. What is unknown stays transparent. */
  private readonly colours = new Uint32Array(256);

  constructor(
    readonly grid: Grid,
    readonly experiment: Experiment,
    private readonly question: Question,
  ) {
    this.picture = new Picture(grid);
    new Uint8Array(this.colours.buffer).set(paletteOf(grid.measure).flatMap((colour) => [...colour, 255]));
  }

  fits({ question, x, y }: Plane): boolean {
    const isSame = (part: 'x' | 'y' | 'measure'): boolean => question[part] === this.question[part];
    const hasSameScales = x.isLog === this.grid.x.isLog && y.isLog === this.grid.y.isLog;
    return isSame('x') && isSame('y') && isSame('measure') && hasSameScales;
  }

  /** The width of its cells, as a part of the plane's. */
  grainOn({ x }: Plane): number {
    const { finished, size, x: own } = this.grid;
    return finished ? (Math.abs(placeOf(x, own.to) - placeOf(x, own.from)) * finished.stride) / size : Infinity;
  }

  draw(context: CanvasRenderingContext2D, box: Box, plane: Plane): void {
    const { picture, grid, canvas } = this;
    if (grid.done === 0) return;
    if (picture.update()) this.colourIn();
    const across = (value: number): number => box.x + placeOf(plane.x, value) * box.width;
    const down = (value: number): number => box.y + (1 - placeOf(plane.y, value)) * box.height;
    const [left, top] = [across(grid.x.from), down(grid.y.to)];
    const [width, height] = [across(grid.x.to) - left, down(grid.y.from) - top];
    context.imageSmoothingEnabled = width * devicePixelRatio < 2 * canvas.width;
    context.drawImage(canvas, left, top, width, height);
  }

  /** A pixel for each cell of the pass that is under way, so that a coarse picture is quick to show. */
  private colourIn(): void {
    const { picture, grid, colours, canvas } = this;
    const { stride } = grid.levels.find(({ end }) => end >= grid.done) ?? { stride: 1 };
    const side = grid.size / stride;
    const image = new ImageData(side, side);
    const target = new Uint32Array(image.data.buffer);
    for (let row = 0; row < side; row++) {
      for (let column = 0; column < side; column++)
        target[row * side + column] = colours[picture.pixels[(row * grid.size + column) * stride]];
    }
    canvas.width = canvas.height = side;
    canvas.getContext('2d')?.putImageData(image, 0, 0);
  }
}
