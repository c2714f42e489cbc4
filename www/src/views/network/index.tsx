import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { useDroppedFiles } from "../../components";
import { Diagram } from "./answer/Diagram";
import { Result } from "./answer/Result";
import { Editor } from "./editor/Editor";
import { openFile } from "./files";
import "./network.css";
import { followModel } from "./solver";

export default function Network(): JSX.Element {
  useLayoutEffect(followModel, []);
  useDroppedFiles(([file]) => file && void openFile(file));
  return (
    <div class="split network">
      <Editor />
      <Result />
      <Diagram />
    </div>
  );
}
