export { Button } from "./Button";
export { Chart } from "./Chart";
export { DataTable } from "./DataTable";
export { Checkbox, type Choices, FileButton, Segmented, SelectField, TextField } from "./Fields";
export { Grid, GridCell } from "./Grid";
export { AccuracyBadge, Notice } from "./Notice";
export { Menu, MenuItem, Term } from "./Popover";
export { Tabs } from "./Tabs";
export { TaskStatus } from "./TaskStatus";
