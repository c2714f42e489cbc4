import type { JSX } from "preact";

export default function Finite(): JSX.Element {
  return <h2 class="card">Finite queues</h2>;
}
