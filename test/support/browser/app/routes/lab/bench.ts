import { useOutletContext, useParams, useLocation } from "react-router";
import * as plain from "#ledge/forms";
import * as joy from "#ledge/joy";

const plainForms = { ...plain, AutoForm: plain.createAutoForm(plain.createFormPlugin()) };

/** The forms of the plugin that the URL names. */
export function useForms(): Pick<typeof joy, "AutoForm" | "EntityForm" | "Form"> {
  return useParams().plugin === "joy" ? joy : plainForms;
}

/** Returns a function that adds a line to the page's log, where a test can read it. */
export function useLog() {
  return useOutletContext<(event: string, detail?: unknown) => void>();
}

/** The props that a test gives as JSON in the parameter `props`. */
export function useGivenProps(): object {
  return JSON.parse(new URLSearchParams(useLocation().search).get("props") ?? "{}");
}
