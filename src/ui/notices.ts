import { signal } from '@preact/signals';

const SHOWN_MILLISECONDS = { info: 5000, error: 10_000 } as const;
const MOST_SHOWN = 4;

export interface Notice {
  readonly text: string;
  readonly tone: 'info' | 'error';
  /** A notice with actions stays until it is answered or closed. */
  readonly actions?: readonly { readonly title: string; run(): void }[];
}

/** Messages that do not interrupt. */
export class Notices {
  readonly shown = signal<readonly Notice[]>([]);

  /** Returns a function that takes it away. */
  show(text: string, { tone = 'info', actions }: Partial<Omit<Notice, 'text'>> = {}): () => void {
    const notice = { text, tone, actions };
    this.shown.value = [...this.shown.peek().filter((other) => other.text !== text), notice].slice(-MOST_SHOWN);
    if (!actions) setTimeout(() => this.dismiss(notice), SHOWN_MILLISECONDS[tone]);
    return () => this.dismiss(notice);
  }

  dismiss(notice: Notice): void {
    this.shown.value = this.shown.peek().filter((other) => other !== notice);
  }
}
