import type { JSX } from "preact";

export default function Corun(): JSX.Element {
  return <h2 class="card">Co-run</h2>;
}
