import { drawMargins, MARGINS, type Surface } from '../../analysis/maps/chart.ts';
import { paletteOf } from '../../analysis/maps/colours.ts';
import type { Measure } from '../../analysis/maps/measures.ts';
import { COLOURS, font } from '../../editor/theme.ts';
import type { Paint } from '../controls/live-canvas.tsx';
import type { Plane } from './controller.ts';
import type { Layer } from './layer.ts';
import type { Progress } from './mapper.ts';

function surfaceOf(context: CanvasRenderingContext2D, measure: Measure): Surface {
  const palette = paletteOf(measure);
  Object.assign(context, { font: font(11), textBaseline: 'middle' });
  return {
    fill({ x, y, width, height }, shade): void {
      context.fillStyle = shade === 'ink' ? COLOURS.dim : `rgb(${palette[shade].join()})`;
      context.fillRect(x, y, width, height);
    },
    write(text, x, y, upward): void {
      context.save();
      context.translate(x, y);
      if (upward) context.rotate(-Math.PI / 2);
      context.fillStyle = COLOURS.dim;
      context.fillText(text, 0, 0);
      context.restore();
    },
    widthOf: (text) => context.measureText(text).width,
  };
}

/** From the bottom up. After a zoom, the finer picture lies on top, whichever is the newer. */
function layersOf(plane: Plane, { layer, backdrop }: Progress): Layer[] {
  const layers = [backdrop, layer].filter((each): each is Layer => each?.fits(plane) === true);
  const isSameSound = layer?.experiment === backdrop?.experiment;
  return isSameSound ? layers.sort((a, b) => b.grainOn(plane) - a.grainOn(plane)) : layers;
}

export function chartPainter(plane: Plane, progress: Progress): Paint {
  return (context, width, height) => {
    const { left, right, top, bottom } = MARGINS;
    const box = { x: left, y: top, width: width - left - right, height: height - top - bottom };
    const layers = layersOf(plane, progress);
    context.save();
    context.beginPath();
    context.rect(box.x, box.y, box.width, box.height);
    context.fillStyle = COLOURS.well;
    context.fill();
    context.clip();
    for (const layer of layers) layer.draw(context, box, plane);
    context.restore();

    const shown = layers.findLast(({ grid }) => grid.done > 0) ?? layers.at(-1);
    const { measure } = plane.question;
    if (shown) drawMargins(surfaceOf(context, measure), box, { ...plane, measure, scale: shown.picture.scale });
  };
}
