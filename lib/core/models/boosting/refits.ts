import type { Ensemble } from '../../trees/ensemble.ts';
import { clamp } from '../clamp.ts';
import { RefitThread } from './refit-thread.ts';
import { appendRow, copyRows, emptyWindow, type RowWindow } from './row-window.ts';
import type { TreeView } from './tree-view.ts';

const FIRST_ROWS = 150;
const MOST_ROWS = 30_000;
const LEAST_ROWS = 2000;
/** Bounds the window of a wide table. */
const MOST_CELLS = 600_000;
/** Examples between refits, however short or long the history. */
const SHORTEST_WAIT = 300;
const LONGEST_WAIT = 100_000;

export interface FittedTrees {
  readonly ensemble: Ensemble;
  readonly rows: number;
}

interface RefitUnderWay {
  readonly from: number;
  readonly to: number;
  dueAt: number;
  /** Its rows, kept here if the window will have moved past them before it is due. */
  cells?: Float64Array;
}

export interface RefitsState {
  readonly window: RowWindow;
  /** The latest, until they are taken for their trial. */
  trees: FittedTrees | null;
  /** This and the rest count rows added to the window. */
  nextAt: number;
  underWay: RefitUnderWay | null;
}

const windowRows = (view: TreeView): number =>
  clamp(Math.floor(MOST_CELLS / (view.names.length + 1)), LEAST_ROWS, MOST_ROWS);
const delayFor = ({ delay }: TreeView, rows: number): number => Math.max(delay.least, Math.ceil(rows * delay.share));

/** Trees from a warm start stay until the window holds half the rows that they were fitted on. */
export function startRefits(view: TreeView, trees: FittedTrees | null): RefitsState {
  const rows = windowRows(view);
  const nextAt = clamp(Math.ceil((trees?.rows ?? 0) / 2), FIRST_ROWS, rows);
  return { window: emptyWindow(view.names.length + 1, rows + delayFor(view, rows)), trees, nextAt, underWay: null };
}

/** Refits the trees on a window of rows. When one starts and takes effect depends on the count of rows alone. */
export class Refits {
  readonly state: RefitsState;
  blocked: Promise<void> | null = null;
  private readonly view: TreeView;
  private readonly thread = new RefitThread();
  /** Holds a refit's rows. Transferring a buffer instead would make V8 check every typed array from then on. */
  private readonly shared: SharedArrayBuffer;
  private answer: Promise<Ensemble> | Ensemble | null = null;

  constructor(view: TreeView, state: RefitsState) {
    this.view = view;
    this.state = state;
    this.shared = new SharedArrayBuffer(8 * state.window.width * state.window.capacity);
    if (state.underWay === null) return;
    this.launch(state.underWay);
    this.adoptIfDue();
  }

  /** How many rows can be added before a refit may fall due, even if one is brought forward or begun anew. */
  get capacity(): number {
    const { underWay, window } = this.state;
    return clamp(
      underWay === null ? Number.POSITIVE_INFINITY : underWay.dueAt - window.added,
      1,
      this.view.delay.least,
    );
  }

  add(row: Float64Array): void {
    const { state } = this;
    appendRow(state.window, row);
    if (state.underWay !== null) this.adoptIfDue();
    else if (state.window.added >= state.nextAt) this.begin();
  }

  bringForward(): void {
    const { underWay, window } = this.state;
    this.state.nextAt = FIRST_ROWS;
    if (underWay === null) return;
    const soonest = underWay.to + delayFor(this.view, underWay.to - underWay.from);
    underWay.dueAt = clamp(window.added + this.view.delay.least, soonest, underWay.dueAt);
  }

  close(): Promise<void> {
    return this.thread.close();
  }

  private begin(): void {
    const { state } = this;
    const to = state.window.added;
    const rows = Math.min(to, windowRows(this.view));
    const wait = clamp(Math.ceil(to * this.view.growth), SHORTEST_WAIT, LONGEST_WAIT);
    const isUrgent = state.nextAt === FIRST_ROWS;
    const leisure = isUrgent ? 0 : Math.ceil(this.view.delay.spareShare * (wait - MOST_ROWS));
    state.underWay = { from: to - rows, to, dueAt: to + Math.max(delayFor(this.view, rows), leisure) };
    state.nextAt = to + wait;
    this.launch(state.underWay);
  }

  private launch(underWay: RefitUnderWay): void {
    const { categorical, options } = this.view;
    const { window } = this.state;
    const { from, to, dueAt } = underWay;
    const cells = underWay.cells ?? copyRows(window, from, to, this.shared);
    if (dueAt - from > window.capacity) underWay.cells = cells;
    const answer = this.thread.run({ cells, categorical, options: { ...options(to - from), seed: to } });
    this.answer = answer;
    // A failure is left in the promise, and surfaces through `blocked` when the refit falls due.
    answer.then(
      (ensemble) => {
        this.answer = ensemble;
      },
      () => {},
    );
  }

  private adoptIfDue(): void {
    const { state, answer } = this;
    const { underWay } = state;
    if (underWay === null || answer === null || state.window.added < underWay.dueAt) return;
    const adopt = (ensemble: Ensemble): void => {
      state.trees = { ensemble, rows: underWay.to - underWay.from };
      state.underWay = null;
      this.blocked = null;
      this.thread.keepAlive(false);
    };
    if (!(answer instanceof Promise)) adopt(answer);
    else if (this.blocked !== null) throw new Error('A learner was used while blocked.');
    else {
      this.thread.keepAlive(true);
      this.blocked = answer.then(adopt);
    }
  }
}
