export { AnswerStatus } from "./AnswerStatus";
export { Button, CloseButton } from "./Button";
export { Chart } from "./Chart";
export { MOST_CURVES, withErrorBar } from "./chartData";
export { DataTable } from "./DataTable";
export { useDroppedFiles } from "./drop";
export {
  Checkbox,
  type Choices,
  FileButton,
  Segmented,
  Select,
  SelectField,
  TextField,
  choices,
} from "./Fields";
export { Grid, GridCell, type GridColumn } from "./Grid";
export { useGrowingList } from "./growingList";
export { InlineField, InlineSelect } from "./Inline";
export { WithMargin } from "./Margin";
export { AccuracyBadge, Notice } from "./Notice";
export { Menu, MenuItem, Term } from "./Popover";
export { Tabs } from "./Tabs";
export { TaskStatus } from "./TaskStatus";
