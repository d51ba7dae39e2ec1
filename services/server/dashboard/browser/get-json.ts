const TIMEOUT_MS = 8000;

/** The path is relative to the page, which may sit behind a proxy's prefix. */
export async function getJson<Body>(path: string): Promise<{ ok: boolean; body: Body }> {
  // fetch refuses a URL with a password in it, as the page's own may have; the browser has remembered it.
  const url = new URL(path, location.origin + location.pathname);
  const response = await fetch(url, { cache: 'no-store', signal: AbortSignal.timeout(TIMEOUT_MS) });
  return { ok: response.ok, body: await response.json() };
}
