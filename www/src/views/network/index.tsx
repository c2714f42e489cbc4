import type { JSX } from "preact";
import { useEffect, useLayoutEffect } from "preact/hooks";
import { Diagram } from "./answer/Diagram";
import { Result } from "./answer/Result";
import { Editor } from "./editor/Editor";
import { openFile } from "./files";
import "./network.css";
import { followModel } from "./solver";

export default function Network(): JSX.Element {
  useLayoutEffect(followModel, []);
  useEffect(acceptDroppedFiles, []);
  return (
    <div class="split network">
      <Editor />
      <Result />
      <Diagram />
    </div>
  );
}

function acceptDroppedFiles(): () => void {
  const handle = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const [file] = event.dataTransfer.files;
    if (event.type === "drop" && file) void openFile(file);
  };
  const listening = new AbortController();
  for (const type of ["dragover", "drop"] as const)
    addEventListener(type, handle, { signal: listening.signal });
  return () => listening.abort();
}
