import type { ComponentType } from "preact";
import { guarded, lazy } from "../components/lazy";
import Network from "./network";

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
  {
    id: "network",
    title: "Network",
    question: "How does this system perform?",
    Content: guarded("network", Network),
  },
  view("algorithms", "Algorithms", "How do the methods compare on this model?", () => import("./algorithms")),
  view("corun", "Co-run", "How much do programs slow each other through memory?", () => import("./corun")),
  view("finite", "Finite queues", "How much does load vary across bounded queues?", () => import("./finite")),
];
