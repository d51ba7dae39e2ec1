/** One commit at a time, which runs while its owner prepares the next. */
export class BackgroundCommit {
  /** Called when a commit has ended, well or not. */
  onEnd = (): void => {};
  isIdle = true;
  #last: Promise<unknown> = Promise.resolve();

  /** Waits for the last commit, and throws if it failed. */
  async idle(): Promise<void> {
    await this.#last;
  }

  /** Await `idle` before starting the commit. */
  begin(commit: Promise<unknown>): void {
    const end = (): void => {
      this.isIdle = true;
      this.onEnd();
    };
    this.isIdle = false;
    this.#last = commit;
    commit.then(end, end);
  }
}
