import { effect } from "@preact/signals";
import { render } from "preact";
import { libraryLoaded } from "../engine/library";
import { display } from "../state/display";
import { followAddress, hasLink } from "../state/link";
import { draft } from "../state/model";
import { keepRecent } from "../state/recent";
import { redo, undo } from "../state/store";
import { App } from "./App";
import { keepOffline } from "./offline";

export async function startApp(root: HTMLElement): Promise<void> {
  // Only the library reads links. Any other model is shown while the library is on its way.
  if (hasLink()) await libraryLoaded();
  keepRecent();
  followAddress();
  addEventListener("keydown", undoByKey);
  effect(() => {
    document.title = draft.value.name ? `${draft.value.name} · exaq` : "exaq: exact queueing networks";
  });
  effect(() => {
    document.documentElement.dataset.display = display.value ?? "";
  });
  root.replaceChildren();
  render(<App />, root);
  await libraryLoaded();
  if (!SINGLE_FILE) keepOffline();
}

/** One history for the whole page, in place of each field's own. */
function undoByKey(event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !(key === "z" || (key === "y" && event.ctrlKey)))
    return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else undo();
}
