import type { JSX } from 'preact';
import type { App, AppProps } from '../app.ts';

function toggle({ player }: App): void {
  if (player.state.value === 'running' || player.state.value === 'starting') player.stop();
  else void player.start();
}

function AudioButton({ app }: AppProps): JSX.Element {
  const isOn = ['running', 'starting'].includes(app.player.state.value);
  return (
    <button type="button" class={isOn ? undefined : 'primary'} onClick={() => toggle(app)}>
      {isOn ? 'Stop audio' : 'Start audio'}
    </button>
  );
}

function AudioStatus({ app }: AppProps): JSX.Element {
  const error = app.player.follower.error.value;
  return (
    <>
      <span>
        Audio {app.player.state.value}, {app.store.patch.value.rate / 1000} kHz
      </span>
      {error && (
        <span class="problem" role="alert" title={error.message}>
          {error.message}
        </span>
      )}
    </>
  );
}

export function install(app: App): void {
  app.parts.push(
    { place: 'toolbar', order: 900, component: AudioButton },
    { place: 'status', order: 100, component: AudioStatus },
  );
  app.commands.push({
    title: 'Start or stop the sound',
    menu: 'Play',
    order: 100,
    keys: ['Mod+Enter'],
    onStage: true,
    run: () => toggle(app),
  });
  requestAnimationFrame(function poll(): void {
    const status = app.player.monitor.poll();
    const isKnown = status !== undefined || app.player.state.value !== 'running';
    if (isKnown && JSON.stringify(status) !== JSON.stringify(app.status.value)) app.status.value = status;
    requestAnimationFrame(poll);
  });
}
