import type { FormComponents } from "./components.ts";
import { PlainBlob } from "./plain-blob.tsx";
import { PlainFile } from "../../features/files/inputs/plain-file.tsx";
import {
  PlainCheckbox,
  PlainInput,
  PlainRadio,
  PlainReference,
  PlainSelect,
  PlainTextarea,
} from "./plain-inputs.tsx";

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
  fileInput: PlainFile,
  blobInput: PlainBlob,
  label: ({ required, htmlFor, ...props }) => <label htmlFor={htmlFor} {...props} data-required={required} />,
  form: (props) => <form {...props} />,
  button: (props) => <button type="button" {...props} />,
  submitButton: ({ pending, danger, ...props }) => (
    <button type={props.onClick ? "button" : "submit"} aria-busy={pending} data-danger={danger} {...props} />
  ),
  alert: (props) => <div role="alert" {...props} />,
};
