import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { useDroppedFiles } from "../../components";
import { lazy } from "../../components/lazy";
import { Diagram } from "./answer/Diagram";
import { Result } from "./answer/Result";
import { Editor } from "./editor/Editor";
import { openFiles } from "./files";
import { addMeasurements, measuring } from "./measuring";
import "./network.css";
import { followModel } from "./solver";

const Fit = lazy("fit", () => import("../fit"));

export default function Network(): JSX.Element {
  useLayoutEffect(followModel, []);
  useDroppedFiles((files) => {
    if (measuring.value) addMeasurements(files);
    else void openFiles(files);
  });
  if (measuring.value) return <Fit files={measuring.value.files} />;
  return (
    <div class="split network">
      <Editor />
      <Result />
      <Diagram />
    </div>
  );
}
