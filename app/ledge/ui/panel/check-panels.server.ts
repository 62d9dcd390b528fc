import { requireFields } from "../../core/access/grants.ts";
import { requireKnownOptions } from "../../core/access/known-options.ts";
import { requireKnownRole } from "../../core/access/define-roles.ts";
import { allModels } from "../../core/data/build-models.ts";
import type { Models } from "../../core/data/model.ts";
import { requireModelNamed } from "../../core/data/refusals.ts";
import { defineCollection } from "../../core/schema/registry.ts";
import { isRecord } from "../../core/schema/values.ts";
import type { Panel } from "../client/definitions.ts";
import type { PanelOptions } from "../forms/define-panel.ts";
import type { PanelLink } from "./shell/define-link.ts";

const OPTIONS = [
  "icon",
  "cells",
  "form",
  "actionForms",
  "buttons",
  "sections",
  "details",
  "listTools",
  "listTabs",
  "gridTools",
  "gridFooter",
  "layouts",
  "trashButtons",
  "tableActions",
  "labelIsTitle",
  "liveTable",
] satisfies (keyof PanelOptions)[];

/** Every field that a form's layout names, at any depth. */
function namesIn(layout: unknown): string[] {
  if (typeof layout === "string") return [layout];
  if (Array.isArray(layout)) return layout.flatMap(namesIn);
  return isRecord(layout) ? namesIn(layout.fields ?? layout.field) : [];
}

function checkPanel({ table: name, options }: Panel<PanelOptions>, models: Models): void {
  const at = `definePanel(${name})`;
  const { cells = {}, form = {} } = options;
  requireKnownOptions(options, OPTIONS, at);
  requireKnownOptions(form, ["fields", "exclude", "layout"], `${at}.form`);
  if (name.endsWith("*")) return;
  const { table } = requireModelNamed(models, name, at);
  requireFields(table, Object.keys(cells), `${at}.cells`);
  requireFields(table, Object.keys(form.fields ?? {}), `${at}.form.fields`);
  for (const option of ["exclude", "layout"] as const)
    requireFields(table, namesIn(form[option]), `${at}.form.${option}`);
}

/** Checks the owner's panels and links against the models and roles, which only the server knows. */
export const checkedPanels = defineCollection((registry) => {
  for (const { options } of registry.all<PanelLink>("link"))
    if ("role" in options) requireKnownRole(registry, options.role, `defineLink(${options.to}).role`);
  for (const panel of registry.all<Panel<PanelOptions>>("panel")) checkPanel(panel, registry.get(allModels));
});
