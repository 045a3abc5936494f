import { clamp } from '../../analysis/curve.ts';
import type { Monitor } from '../../audio/monitor.ts';
import { COLOURS } from '../theme.ts';
import { feedOf, type Feed } from './feed.ts';
import { makePicture, pictureKey } from './make-picture.ts';
import type { Frame } from './paint.ts';
import type { Picture, Subject } from './picture.ts';

export type { Subject };

const FRAME_MILLISECONDS = 30;
/** Costly pictures move less often, so that they take no more than this share of the page's time. */
const MOST_BUSY = 0.3;
const LONGEST_FRAME_MILLISECONDS = 150;
/** A picture narrower than this on the screen, in CSS pixels, does not follow the sound. */
const NARROWEST_LIVE = 70;
const MOST_LIVE = 32;
/** Pictures out of view that are kept, for when they come back. */
const MOST_KEPT = 256;
/** In one frame, no more than this is spent on pictures that can wait: those that are new or at another zoom. */
const PATIENCE_MILLISECONDS = 5;
const CORNER_RADIUS = 5;

export interface PicturesHost {
  readonly monitor: Monitor;
  /** Asks for the canvas to be drawn again, because a picture on it has changed. */
  readonly redraw: () => void;
}

interface Entry {
  readonly picture: Picture;
  readonly bitmap: OffscreenCanvas;
  /** As last given to the picture. */
  subject: Subject | undefined;
  isStale: boolean;
  isLarge: boolean;
}

/** The pictures on nodes. Each is kept as a bitmap, and is painted only when it has changed and is in view. */
export class Pictures {
  /** How many times a picture has been painted. */
  paintings = 0;
  private readonly feed: Feed;
  /** The least recently drawn comes first. */
  private readonly entries = new Map<string, Entry>();
  private inView: Entry[] = [];
  private drawn: Entry[] = [];
  private spent = 0;
  /** On following the sound, since the last tick. */
  private busy = 0;
  private isBehind = false;
  private tickedAt = 0;
  private isTickDue = false;

  constructor(private readonly host: PicturesHost) {
    this.feed = feedOf(host.monitor);
    let shown: number | undefined;
    this.feed.conditions.subscribe(({ opening }) => {
      // A node of the same name in another patch must not inherit a past.
      if (opening !== shown) this.entries.clear();
      shown = opening;
      for (const entry of this.entries.values()) entry.subject = undefined;
      // The host may still be under construction.
      queueMicrotask(host.redraw);
    });
  }

  /** Called for each node in view that has a picture, whenever the canvas is drawn. */
  draw(context: CanvasRenderingContext2D, subject: Subject, frame: Frame): void {
    const entry = this.entryFor(subject);
    if (!entry) return;
    const { a: scale, e: left, f: top } = context.getTransform();
    const [width, height] = [frame.width, frame.height].map((size) => Math.max(1, Math.round(size * scale)));
    entry.isLarge = width >= NARROWEST_LIVE * devicePixelRatio;
    this.drawn.push(entry);
    this.refresh(entry, subject, frame, width, height);
    // On whole pixels, or the copy would be blurred.
    context.save();
    context.resetTransform();
    context.drawImage(
      entry.bitmap,
      Math.round(left + frame.x * scale),
      Math.round(top + frame.y * scale),
      width,
      height,
    );
    context.restore();
  }

  /** Called once the canvas has been drawn. */
  endFrame(): void {
    [this.inView, this.drawn] = [this.drawn, []];
    for (const key of this.entries.keys()) {
      if (this.entries.size <= this.inView.length + MOST_KEPT) break;
      this.entries.delete(key);
    }
    if (this.isBehind) this.host.redraw();
    [this.spent, this.isBehind] = [0, false];
    this.tickSoon();
  }

  private entryFor(subject: Subject): Entry | undefined {
    const key = pictureKey(subject);
    let entry = this.entries.get(key);
    if (!entry) {
      const picture = makePicture(this.feed, subject);
      if (!picture) return undefined;
      entry = { picture, bitmap: new OffscreenCanvas(1, 1), subject: undefined, isStale: true, isLarge: false };
    }
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry;
  }

  private refresh(entry: Entry, subject: Subject, frame: Frame, width: number, height: number): void {
    const { picture, bitmap } = entry;
    const isResized = bitmap.width !== width || bitmap.height !== height;
    if (!entry.subject || isResized) {
      this.isBehind ||= this.spent > PATIENCE_MILLISECONDS;
      if (this.isBehind) return;
    }
    const [started, canWait] = [performance.now(), !entry.subject || isResized];
    if (entry.subject?.flat !== subject.flat) {
      entry.isStale =
        (entry.isLarge ? picture.update(subject) : this.feed.unheard(() => picture.update(subject))) || entry.isStale;
      entry.subject = subject;
    }
    if (isResized) Object.assign(bitmap, { width, height });
    if (entry.isStale || isResized) this.paint(entry, frame);
    if (canWait) this.spent += performance.now() - started;
    else this.busy += performance.now() - started;
  }

  private paint(entry: Entry, { width, height }: Frame): void {
    const { picture, bitmap } = entry;
    const context = bitmap.getContext('2d') as unknown as CanvasRenderingContext2D;
    context.reset();
    context.scale(bitmap.width / width, bitmap.height / height);
    context.roundRect(0, 0, width, height, CORNER_RADIUS);
    context.fillStyle = COLOURS.well;
    context.fill();
    picture.paint(context, { x: 0, y: 0, width, height });
    entry.isStale = false;
    this.paintings++;
  }

  /** While there is sound, asks the pictures in view whether it has changed them. */
  private tickSoon(): void {
    const { isLive, isOnStage } = this.feed.conditions.peek();
    if (this.isTickDue || !isLive || isOnStage || this.inView.length === 0) return;
    this.isTickDue = true;
    requestAnimationFrame((now) => {
      this.isTickDue = false;
      if (now - this.tickedAt >= clamp(this.busy / MOST_BUSY, FRAME_MILLISECONDS, LONGEST_FRAME_MILLISECONDS)) {
        const started = performance.now();
        this.tickedAt = now;
        const live = this.inView.filter(({ isLarge }) => isLarge).slice(-MOST_LIVE);
        for (const entry of live) if (entry.subject && entry.picture.update(entry.subject)) entry.isStale = true;
        this.busy = performance.now() - started;
        if (live.some(({ isStale }) => isStale)) this.host.redraw();
      }
      this.tickSoon();
    });
  }
}
