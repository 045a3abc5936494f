import { computed, signal, useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Editor } from '../../editor/editor.ts';
import { catalog } from '../../patch/catalog.ts';
import type { Position } from '../../patch/document.ts';
import type { App, AppProps } from '../app.ts';
import { Dialog } from '../controls/dialog.tsx';
import './patching.css';

/** Where the node that is being chosen will go. */
const newNodeAt = signal<Position | undefined>(undefined);

function Canvas({ app }: AppProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const faults = computed(() => {
      const marks = new Map(app.status.value?.faults.map((path) => [path, 'Ran away, and was reset']));
      const node = app.player.follower.error.value?.node;
      return node === undefined ? marks : marks.set(node, 'Does not compile');
    });
    app.editor.value = new Editor(canvas.current as HTMLCanvasElement, {
      store: app.store,
      monitor: app.player.monitor,
      isHeld: app.isHeld,
      faults,
      apply: (edit, options) => app.apply(edit, options),
      askForNode: (at) => (newNodeAt.value = at),
    });
  }, [app]);
  return <canvas ref={canvas} class="patch-canvas" tabIndex={0} aria-label="Patch" />;
}

function NodeChooser({ app, at }: AppProps & { readonly at: Position }): JSX.Element {
  const query = useSignal('');
  const found = [...catalog.values()].filter(
    ({ type, role }) => !role && type.includes(query.value.trim().toLowerCase()),
  );
  const choose = (type: string): void => {
    app.editor.value?.add(type, at);
    newNodeAt.value = undefined;
  };
  return (
    <Dialog title="Add a node" onClose={() => (newNodeAt.value = undefined)}>
      <form
        class="stack"
        onSubmit={(event) => {
          event.preventDefault();
          if (found.length > 0) choose(found[0].type);
        }}
      >
        <input aria-label="Node type" autofocus onInput={({ currentTarget }) => (query.value = currentTarget.value)} />
        {found.map(({ type, summary }) => (
          <button key={type} type="button" class="quiet row" onClick={() => choose(type)}>
            {type} <span class="dim">{summary}</span>
          </button>
        ))}
      </form>
    </Dialog>
  );
}

export function install(app: App): void {
  const { store, editor } = app;
  app.parts.push(
    { place: 'main', order: 100, component: Canvas },
    {
      place: 'overlay',
      order: 100,
      component: () => (newNodeAt.value ? <NodeChooser app={app} at={newNodeAt.value} /> : null),
    },
  );
  app.commands.push(
    {
      title: 'Undo',
      menu: 'Edit',
      order: 100,
      keys: ['Mod+Z'],
      isEnabled: () => store.revision.value.history.done.length > 0,
      run: () => store.undo(),
    },
    {
      title: 'Redo',
      menu: 'Edit',
      order: 110,
      keys: ['Mod+Shift+Z', 'Mod+Y'],
      isEnabled: () => store.revision.value.history.undone.length > 0,
      run: () => store.redo(),
    },
    {
      title: 'Add a node',
      menu: 'Edit',
      order: 200,
      keys: ['N'],
      run: () => void (newNodeAt.value = editor.value?.view.toPatch([innerWidth / 2, innerHeight / 3])),
    },
    {
      title: 'Delete',
      menu: 'Edit',
      order: 210,
      keys: ['Delete', 'Backspace'],
      run: () => editor.value?.deleteSelection(),
    },
    { title: 'Zoom to fit', menu: 'View', order: 100, keys: ['Mod+0'], run: () => editor.value?.fit() },
  );
}
