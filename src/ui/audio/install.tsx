import type { JSX } from 'preact';
import type { App, AppProps } from '../app.ts';
import './audio.css';
import { offerBuffers } from './buffer.ts';
import { catchEscape } from './escape.ts';
import { AudioStatus } from './status.tsx';
import { TempoField } from './tempo-field.tsx';

function isOn({ player }: App): boolean {
  return player.state.value === 'running' || player.state.value === 'starting';
}

function toggle(app: App): void {
  if (isOn(app)) app.player.stop();
  else void app.player.start();
}

function AudioButton({ app }: AppProps): JSX.Element {
  return (
    <button type="button" class={isOn(app) ? undefined : 'primary'} onClick={() => toggle(app)}>
      {isOn(app) ? 'Stop audio' : 'Start audio'}
    </button>
  );
}

function PanicButton({ app: { player } }: AppProps): JSX.Element {
  return player.silence.value ? (
    <button type="button" class="resume" title="Let the sound back in (Shift+Enter)" onClick={() => player.resume()}>
      Resume
    </button>
  ) : (
    <button type="button" title="Silence, all notes off, and all state reset (Escape)" onClick={() => player.panic()}>
      Panic
    </button>
  );
}

function addCommands(app: App): void {
  const { player } = app;
  const play = { menu: 'Play', onStage: true } as const;
  const isPlaying = (): boolean => app.status.value !== undefined;
  app.commands.push(
    { ...play, title: 'Start or stop the sound', order: 100, keys: ['Mod+Enter'], run: () => toggle(app) },
    { ...play, title: 'Panic', order: 110, keys: ['Escape'], run: () => player.panic() },
    {
      ...play,
      title: 'Resume after a panic',
      order: 120,
      keys: ['Shift+Enter'],
      isEnabled: () => player.silence.value !== undefined,
      run: () => player.resume(),
    },
    {
      ...play,
      title: 'Pause or run the beat',
      order: 200,
      keys: ['Shift+Space'],
      isEnabled: isPlaying,
      run: () => player.moveBeat(app.status.peek()?.isBeatRunning ? 'pause' : 'run'),
    },
    {
      ...play,
      title: 'Back to the first beat',
      order: 210,
      keys: ['Shift+Home'],
      isEnabled: isPlaying,
      run: () => player.moveBeat('rewind'),
    },
  );
}

export function install(app: App): void {
  for (const place of ['toolbar', 'stage'] as const) {
    app.parts.push(
      { place, order: 500, component: TempoField },
      { place, order: 800, component: PanicButton },
      { place, order: 900, component: AudioButton },
    );
  }
  app.parts.push({ place: 'status', order: 100, component: AudioStatus });
  addCommands(app);
  offerBuffers(app);
  catchEscape(app);

  requestAnimationFrame(function poll(): void {
    const status = app.player.monitor.poll();
    const isKnown = status !== undefined || app.player.state.value !== 'running';
    if (isKnown && JSON.stringify(status) !== JSON.stringify(app.status.value)) app.status.value = status;
    requestAnimationFrame(poll);
  });
}
