import type { Model, Options } from "../../engine/types";

/** What a panel of the Network view gets. It is shown only while its tab is chosen. */
export interface PanelProps {
  /** The last model without a mistake. While the editor has a mistake, the view dims the panel. */
  model: Model;
  /** The same, for the library's functions. It changes exactly when the model does. */
  json: string;
  /** The method that the user chose, or else `quick`. */
  options: Options;
}
