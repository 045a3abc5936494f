import type { JSX } from 'preact';
import type { AppProps } from '../app.ts';

export function NoticeList({ app: { notices } }: AppProps): JSX.Element {
  return (
    <section class="notices" aria-label="Messages">
      {notices.shown.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.tone}`} role={notice.tone === 'error' ? 'alert' : 'status'}>
          <p>{notice.text}</p>
          {notice.actions?.map((action) => (
            <button
              key={action.title}
              type="button"
              onClick={() => {
                notices.dismiss(notice);
                action.run();
              }}
            >
              {action.title}
            </button>
          ))}
          <button type="button" class="quiet" aria-label="Dismiss" onClick={() => notices.dismiss(notice)}>
            ×
          </button>
        </div>
      ))}
    </section>
  );
}
