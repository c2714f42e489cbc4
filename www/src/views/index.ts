import { guarded, lazy } from "../components/lazy";
import Network from "./network";

/** The `id` of each is its name in links, and the key of its slice. */
export const VIEWS = [
  {
    id: "network",
    title: "Network",
    question: "How does this system perform?",
    Content: guarded("network", Network),
  },
  {
    id: "algorithms",
    title: "Algorithms",
    question: "How do the methods compare on this model?",
    Content: lazy("algorithms", () => import("./algorithms")),
  },
  {
    id: "corun",
    title: "Co-run",
    question: "How much do programs slow each other through memory?",
    Content: lazy("corun", () => import("./corun")),
  },
  {
    id: "finite",
    title: "Finite queues",
    question: "How much does load vary across bounded queues?",
    Content: lazy("finite", () => import("./finite")),
  },
] as const;
