import type { ComponentType } from "preact";
import { lazy } from "../components/lazy";
import { withWholeLibrary } from "../engine/library";

export interface View {
  /** Its name in links, and the key of its slice. */
  id: string;
  title: string;
  question: string;
  Content: ComponentType;
}

function view(
  id: string,
  title: string,
  question: string,
  load: () => Promise<{ default: ComponentType }>,
): View {
  return { id, title, question, Content: lazy(id, load) };
}

export const VIEWS: [View, ...View[]] = [
  view("network", "Network", "How does this system perform?", () => import("./network")),
  view("algorithms", "Algorithms", "How do the methods compare on this model?", () =>
    withWholeLibrary(() => import("./algorithms")),
  ),
  view("corun", "Co-run", "How much do programs slow each other through memory?", () =>
    withWholeLibrary(() => import("./corun")),
  ),
  view("finite", "Finite queues", "How much does load vary across bounded queues?", () =>
    withWholeLibrary(() => import("./finite")),
  ),
];
