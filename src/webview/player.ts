import { signal } from '@preact/signals';
import { blobUrl } from './hooks';
import { ask } from './host';
import { attempt } from './state/file';

/** Plays the file in clips, so that a huge one is never in the webview whole. */
class Player {
  readonly cannotPlay = signal(false);
  readonly isPlaying = signal(false);
  readonly seconds = signal<number | undefined>(undefined);
  private readonly audio = new Audio();
  private clip?: { startSeconds: number; next?: number };
  /** The offset that playing last started from. Playing from the same offset resumes after a pause. */
  private startedAt?: number;

  constructor() {
    const { audio } = this;
    audio.ontimeupdate = () => {
      this.seconds.value = this.clip && this.clip.startSeconds + audio.currentTime;
    };
    const noteState = (): void => {
      this.isPlaying.value = !audio.paused;
    };
    audio.onplay = noteState;
    audio.onpause = noteState;
    audio.onended = () => {
      if (this.clip?.next === undefined) this.stop();
      else attempt(this.load(this.clip.next));
    };
  }

  async play(offset: number): Promise<void> {
    if (this.clip && offset === this.startedAt) return this.audio.play();
    this.startedAt = offset;
    await this.load(offset);
  }

  get isPaused(): boolean {
    return this.clip !== undefined && this.audio.paused;
  }

  pause(): void {
    this.audio.pause();
  }

  stop(): void {
    this.audio.pause();
    URL.revokeObjectURL(this.audio.src);
    this.seconds.value = undefined;
    this.clip = undefined;
    this.cannotPlay.value = false;
  }

  private async load(offset: number): Promise<void> {
    const clip = await ask('audio', offset);
    if (!clip) return;
    URL.revokeObjectURL(this.audio.src);
    this.clip = { startSeconds: clip.startSeconds, next: clip.next };
    this.seconds.value = clip.startSeconds;
    this.audio.src = blobUrl(clip.data, 'audio/mpeg');
    await this.audio.play().catch((error: unknown) => {
      if (error instanceof DOMException && error.name === 'AbortError') return;
      this.stop();
      this.cannotPlay.value = true;
    });
  }
}

export const player = new Player();
