import type { JSX } from "preact";

export default function Algorithms(): JSX.Element {
  return <h2 class="card">Algorithms</h2>;
}
