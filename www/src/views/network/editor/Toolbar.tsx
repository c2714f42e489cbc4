// The model's name, and the ways to another model.

import type { JSX } from "preact";
import { FileButton, Menu, MenuItem } from "../../../components";
import { EXAMPLES } from "../../../content/examples";
import { BLANK, CALL_CENTRE, type Template, WEB_SERVICE } from "../../../content/templates";
import { draft, editModel } from "../../../state/model";
import { recent } from "../../../state/recent";
import { open } from "../../../state/store";
import { openFiles, openModel } from "../files";
import { measuring } from "../measuring";
import { optional } from "./changes";

function TemplateItem({ title, about, model, plan }: Template): JSX.Element {
  return (
    <MenuItem detail={about} onSelect={() => openModel(model, { plan })}>
      {title}
    </MenuItem>
  );
}

export function Toolbar(): JSX.Element {
  return (
    <div class="row toolbar">
      <input
        class="model-name"
        aria-label="Name of the model"
        placeholder="Untitled model"
        value={draft.value.name ?? ""}
        onInput={({ currentTarget }) =>
          editModel((model) => (model.name = optional(currentTarget.value)), "name")
        }
      />
      <div class="row no-print">
        <Menu text="New">
          <TemplateItem {...WEB_SERVICE} />
          <MenuItem
            detail="From k6, Locust, JMeter, Prometheus, sar and others"
            onSelect={() => (measuring.value = { files: [] })}
          >
            A load test’s files
          </MenuItem>
          <TemplateItem {...CALL_CENTRE} />
          <TemplateItem {...BLANK} />
        </Menu>
        {recent.value.length > 0 && (
          <Menu text="Recent">
            {recent.value.map(({ state, time }) => (
              <MenuItem detail={`Edited ${new Date(time).toLocaleString()}`} onSelect={() => open(state)}>
                {state.model.name ?? "Untitled model"}
              </MenuItem>
            ))}
          </Menu>
        )}
        <Menu text="Examples">
          {EXAMPLES.map(({ model, about }) => (
            <TemplateItem title={model.name ?? ""} about={about} model={model} />
          ))}
        </Menu>
        <FileButton multiple label="Open" testId="open-file" onFiles={(files) => void openFiles(files)} />
      </div>
    </div>
  );
}
