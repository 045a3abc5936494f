import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface DialogProps {
  readonly title: string;
  readonly class?: string;
  /** In client coordinates. It opens there, as far as the screen allows, and not in the middle. */
  readonly at?: readonly [number, number];
  readonly children: ComponentChildren;
  readonly onClose: () => void;
}

/** A modal dialog, open for as long as it is drawn. Escape, its button or a click outside closes it. */
export function Dialog({ title, class: extra = '', at, children, onClose }: DialogProps): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    if (dialog && at) {
      const left = Math.max(0, Math.min(at[0] - 16, innerWidth - dialog.offsetWidth - 8));
      const top = Math.max(0, Math.min(at[1] - 40, innerHeight - dialog.offsetHeight - 8));
      dialog.style.margin = `${top}px 0 0 ${left}px`;
    }
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={element}
      class={`dialog ${extra}`}
      aria-label={title}
      onCancel={onClose}
      onPointerDown={({ target }) => target === element.current && onClose()}
    >
      <header>
        <h2>{title}</h2>
        <button type="button" class="quiet" aria-label="Close" onClick={onClose}>
          ×
        </button>
      </header>
      <div class="dialog-body">{children}</div>
    </dialog>
  );
}
