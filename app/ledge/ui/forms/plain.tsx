import type { FormComponents } from "./components.ts";
import { kindInput } from "./kind-input.tsx";
import { PlainBlob } from "./plain-blob.tsx";
import {
  PlainCheckbox,
  PlainInput,
  PlainRadio,
  PlainReference,
  PlainSelect,
  PlainTextarea,
} from "./plain-inputs.tsx";

export const PlainKindInput = kindInput("plainInput");

/** Plain HTML for every part of a form. */
export const plainComponents: FormComponents = {
  textInput: PlainInput,
  numberInput: PlainInput,
  dateInput: PlainInput,
  textarea: PlainTextarea,
  tagsInput: PlainTextarea,
  jsonInput: PlainTextarea,
  markdownInput: PlainTextarea,
  select: PlainSelect,
  radio: PlainRadio,
  checkbox: PlainCheckbox,
  referenceInput: PlainReference,
  fileInput: PlainKindInput,
  blobInput: PlainBlob,
  label: ({ required, htmlFor, ...props }) => <label htmlFor={htmlFor} {...props} data-required={required} />,
  form: (props) => <form {...props} />,
  button: (props) => <button type="button" {...props} />,
  submitButton: ({ pending, danger, ...props }) => (
    <button type={props.onClick ? "button" : "submit"} aria-busy={pending} data-danger={danger} {...props} />
  ),
  alert: (props) => <div role="alert" {...props} />,
};
