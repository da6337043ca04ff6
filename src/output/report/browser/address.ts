// Keeps what the reader has asked for in the page's address, for Back, reload and links.

/** Browsers refuse a page that rewrites its address a few times a second for long. */
const PAUSE_MS = 350;

/** Restores the state that the address has, now and whenever that changes. Call the result after each change. */
export function keepInAddress(read: () => URLSearchParams, restore: (state: URLSearchParams) => void): () => void {
  // A notebook's frame has no address of its own, and Back belongs to the notebook.
  if (location.protocol === 'about:') return () => {};
  /** Absent while it is being restored. */
  let kept: string | undefined;
  let pending: { timer: ReturnType<typeof setTimeout>; hash: string } | undefined;
  // All that is typed into one box, or dragged on one slider, is one step back.
  let [control, lastControl]: unknown[] = [];
  const notice = ({ target, eventPhase }: Event): void => {
    control = eventPhase === Event.CAPTURING_PHASE ? target : undefined;
  };
  for (const capture of [true, false]) addEventListener('input', notice, { capture });

  function settle(isWanted: boolean): void {
    clearTimeout(pending?.timer);
    if (pending && isWanted) history.replaceState(null, '', pending.hash);
    pending = undefined;
  }
  function follow(): void {
    settle(false);
    kept = lastControl = undefined;
    restore(new URLSearchParams(location.hash.slice(1)));
    kept = String(read());
  }
  addEventListener('popstate', follow);
  follow();

  return () => {
    const state = String(read());
    if (kept === undefined || state === kept) return;
    const isSameStep = control !== undefined && control === lastControl;
    [kept, lastControl] = [state, control];
    settle(!isSameStep);
    if (isSameStep) pending = { timer: setTimeout(() => settle(true), PAUSE_MS), hash: `#${state}` };
    else history.pushState(null, '', `#${state}`);
  };
}
