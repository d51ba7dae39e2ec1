/** Called with the error when something starts to fail, and with null when it works again. */
export type TroubleListener = (error: Error | null) => void;

/** Takes the result of every attempt, and tells the listener only of changes, so that an outage is logged once. */
export function troubleReporter(listener: TroubleListener | undefined): (failure: unknown) => void {
  let troubled = false;
  return (failure) => {
    if (troubled === (failure !== null)) return;
    troubled = !troubled;
    listener?.(failure === null || failure instanceof Error ? failure : new Error(String(failure)));
  };
}
