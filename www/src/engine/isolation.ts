// Threads need cross-origin isolation. Where the host does not grant it, a service worker does, at the
// price of one reload.

const PATIENCE_MS = 5000;
/** A hard reload bypasses the service worker, so a reload may need repeating; but not for ever. */
const MOST_RELOADS = 3;

/** Why the page is not isolated, where it is not. */
export let obstacle = "threads need a service worker, which this browser window does not allow";

/** Resolves when the page can go on, isolated or not; never, if it is reloading. */
export async function isolate(): Promise<void> {
  try {
    // Not in sessionStorage: isolation changes the page's process, and the old one keeps a stale copy.
    const { reloads = 0 } = Object(history.state) as { reloads?: number };
    if (reloads > 0) history.replaceState(null, "");
    const isControlled = navigator.serviceWorker.controller !== null;
    const registered = navigator.serviceWorker.register("service-worker.js");
    registered.catch((error: unknown) => {
      if (error instanceof TypeError) obstacle = "threads need a service worker, which did not load";
    });
    // A frame is isolated only if the page around it is.
    if (crossOriginIsolated || window.top !== window) return;
    if (reloads >= (isControlled ? 1 : MOST_RELOADS)) {
      obstacle = `the browser ${isControlled ? "does not isolate this page" : "bypasses the page's service worker"}`;
      return;
    }

    // Some automated browsers "register" without a result.
    const ready = registered.then((registration: unknown) => registration && navigator.serviceWorker.ready);
    const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, "late"));
    const outcome = await Promise.race([ready, late]);
    if (outcome === "late")
      obstacle = "the service worker that threads need was not ready; a reload may help";
    if (!outcome || outcome === "late") return;
    history.replaceState({ reloads: reloads + 1 }, "");
  } catch {
    // No service workers: the plain engine runs, and the page says why.
    return;
  }
  location.reload();
  await new Promise(() => undefined);
}
