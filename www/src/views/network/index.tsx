import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { useDroppedFiles } from "../../components";
import { lazy } from "../../components/lazy";
import { Diagram } from "./answer/Diagram";
import { Result } from "./answer/Result";
import { Editor } from "./editor/Editor";
import { openFile } from "./files";
import { measuring } from "./measuring";
import "./network.css";
import { followModel } from "./solver";

const Fit = lazy("fit", () => import("../fit"));

export default function Network(): JSX.Element {
  useLayoutEffect(followModel, []);
  useDroppedFiles(([file]) => {
    if (file && measuring.value) measuring.value = { table: file };
    else if (file) void openFile(file);
  });
  if (measuring.value) return <Fit />;
  return (
    <div class="split network">
      <Editor />
      <Result />
      <Diagram />
    </div>
  );
}
