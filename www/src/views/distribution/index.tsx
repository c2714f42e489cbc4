import type { JSX } from "preact";
import type { PanelProps } from "../network/panel";

export default function Distribution({ model }: PanelProps): JSX.Element {
  return <p>{model.name}</p>;
}
