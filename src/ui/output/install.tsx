import type { JSX } from 'preact';
import { Spectrum } from '../../analysis/spectrum.ts';
import { WINDOW } from '../../audio/monitor.ts';
import { drawSpectrum, drawTrace, frequencyPlace, triggerIndex } from '../../editor/pictures/draw-signal.ts';
import { COLOURS, FAMILY_COLOURS, font } from '../../editor/theme.ts';
import type { App } from '../app.ts';
import { LiveCanvas, type Paint } from '../controls/live-canvas.tsx';
import './output.css';

const SCOPE_SPAN = 1024;
const METER_SPAN = 2048;
const METER_FLOOR_DECIBELS = -60;
const METER_FALL_DECIBELS = 0.5;
const GRID_HZ = [100, 1000, 10_000];

function caption(context: CanvasRenderingContext2D, text: string, x: number, colour: string = COLOURS.dim): void {
  context.font = font(11);
  context.fillStyle = colour;
  context.fillText(text, x, 14);
}

function scopePainter({ player }: App): Paint {
  const channels = [new Float32Array(WINDOW), new Float32Array(WINDOW)];
  return (context, width, height) => {
    caption(context, 'Scope', 8);
    if (!player.monitor.readOutput(0, channels[0]) || !player.monitor.readOutput(1, channels[1])) return;
    const start = triggerIndex(channels[0], SCOPE_SPAN);
    const frame = { x: 0, y: 0, width, height };
    drawTrace(context, channels[1].subarray(start, start + SCOPE_SPAN), frame, FAMILY_COLOURS.cascades);
    drawTrace(context, channels[0].subarray(start, start + SCOPE_SPAN), frame, COLOURS.accent);
  };
}

function spectrumPainter({ player, store }: App): Paint {
  const samples = new Float32Array(WINDOW);
  const spectrum = new Spectrum(WINDOW);
  return (context, width, height) => {
    const { rate } = store.patch.peek();
    caption(context, 'Spectrum', 8);
    for (const hz of GRID_HZ) {
      const x = Math.round(frequencyPlace(hz, rate) * width);
      caption(context, hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`, x + 4);
      context.fillStyle = COLOURS.line;
      context.fillRect(x, 0, 1, height);
    }
    if (player.monitor.readOutput(0, samples)) {
      drawSpectrum(context, spectrum.analyse(samples), rate, { x: 0, y: 0, width, height }, COLOURS.accent);
    }
  };
}

function meterPainter({ player, status }: App): Paint {
  const samples = new Float32Array(METER_SPAN);
  const held = [-Infinity, -Infinity];
  return (context, width, height) => {
    const isLimiting = (status.peek()?.limiterGain ?? 1) < 0.98;
    for (const channel of [0, 1] as const) {
      const peak = player.monitor.readOutput(channel, samples)
        ? samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0)
        : 0;
      held[channel] = Math.max(20 * Math.log10(peak), held[channel] - METER_FALL_DECIBELS);
      const [x, tall] = [width / 2 - 15 + 16 * channel, height - 28];
      const level = tall * Math.max(0, 1 - held[channel] / METER_FLOOR_DECIBELS);
      context.fillStyle = COLOURS.line;
      context.fillRect(x, 22, 14, tall);
      context.fillStyle = isLimiting ? COLOURS.warning : COLOURS.good;
      context.fillRect(x, 22 + tall - level, 14, level);
    }
    const loudest = Math.max(...held);
    context.textAlign = 'center';
    if (isLimiting) caption(context, 'Limiting', width / 2, COLOURS.warning);
    else caption(context, loudest > METER_FLOOR_DECIBELS ? `${loudest.toFixed(0)} dB` : 'Level', width / 2);
  };
}

export function install(app: App): void {
  const [scope, spectrum, meter] = [scopePainter(app), spectrumPainter(app), meterPainter(app)];
  const OutputViews = (): JSX.Element => (
    <div class="output-views">
      <LiveCanvas label="Scope" paint={scope} />
      <LiveCanvas label="Spectrum" paint={spectrum} />
      <LiveCanvas label="Level meter" paint={meter} />
    </div>
  );
  app.parts.push({ place: 'dock', order: 100, component: OutputViews });
}
